import * as mat3 from '../../math/mat3.ts'
import { spreadIndices, sum } from '../../math/statistics.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../../samples.ts'
import type { Fit } from '../refinement/Fit.ts'

/** Long enough for a turning car to sweep the scene by more than the angle noise. */
const BASELINE_S = 0.5
const PAIRS = 150
const POINTS = 48
/** In standard deviations of the votes. */
const DECISIVE = 6

/**
 * For pairs of scans, how many points of the first reappear in the second where this fit carries them. Doppler
 * is blind to the radar's turning; the scene is not, and sweeps the other way for a radar that is upside down.
 */
export function sceneSupport(fit: Fit): number[] {
  const { knots, mount } = fit
  const timesS = fit.imuTimesS()
  return spreadIndices(knots.length, PAIRS).map((from) => {
    let [to, turn, travelM] = [from, mat3.IDENTITY, vec3.ZERO]
    while (to + 1 < knots.length && timesS[to]! - timesS[from]! < BASELINE_S) {
      const step = fit.steps[++to]!
      const mean = vec3.add(fit.states[to - 1]!.v, mat3.apply(step.turn, fit.states[to]!.v))
      travelM = vec3.addScaled(travelM, mat3.apply(turn, mean), step.durationS / 2)
      turn = mat3.mul(turn, step.turn)
    }
    const [earlier, later] = [knots[from]!.sweep, knots[to]!.sweep]
    if (!earlier || !later || to === from) return 0
    const targets = pointsOf(later.scan)
    return pointsOf(earlier.scan).filter((point) => {
      const inImu = vec3.sub(vec3.add(mat3.apply(mount.rotation, point), mount.translationM), travelM)
      const moved = mat3.applyTransposed(
        mount.rotation,
        vec3.sub(mat3.applyTransposed(turn, inImu), mount.translationM),
      )
      return targets.some((target) => isSamePoint(moved, target))
    }).length
  })
}

/** Whether the first support is beyond doubt the greater. Scenes without lasting targets decide nothing. */
export function outvotes(a: readonly number[], b: readonly number[]): boolean {
  const votes = a.map((count, i) => count - b[i]!)
  return sum(votes) > DECISIVE * Math.hypot(...votes)
}

const pointsOf = (scan: RadarScan): Vec3[] =>
  spreadIndices(pointCount(scan), POINTS).map((i) => vec3.at(scan.points, i * POINT_STRIDE))

/** Range is measured far better than direction. */
function isSamePoint(a: Vec3, b: Vec3): boolean {
  const [rangeA, rangeB] = [vec3.norm(a), vec3.norm(b)]
  return Math.abs(rangeA - rangeB) < 0.15 && vec3.dot(a, b) > 0.997 * rangeA * rangeB
}
