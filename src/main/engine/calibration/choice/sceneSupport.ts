import * as mat3 from '../../../../shared/math/mat3.ts'
import { spreadIndices, sum } from '../../../../shared/math/statistics.ts'
import { radians } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../../samples.ts'
import type { Fit } from '../refinement/Fit.ts'
import type { PointMixture } from '../refinement/pointNoise.ts'

/** Long enough for a turning car to sweep the scene by more than the angle noise. */
const BASELINE_S = 0.6
const PAIRS = 120
const [POINTS, TARGETS] = [40, 128]
const RANGE_M = 0.15
/** In standard deviations of the votes. */
const DECISIVE = 6

/**
 * For pairs of scans, how many points of the first reappear in the second where this fit carries them. Doppler
 * is blind to the radar's turning; the scene is not, and sweeps the other way for a radar that is upside down.
 */
export function sceneSupport({ path, radars: [radar] }: Pick<Fit, 'path' | 'radars'>): number[] {
  const { scans, mount, pointNoise } = radar!
  const moments = radar!.moments()
  return spreadIndices(scans.length, PAIRS).map((from) => {
    let [to, turn, travelM] = [from, mat3.IDENTITY, vec3.ZERO]
    const start = moments[from]
    if (!start) return 0
    const back = mat3.transpose(path.imu.track.at(start.probe.timeS).attitude)
    for (
      let last = start, next;
      (next = moments[to + 1]) && last.probe.timeS < start.probe.timeS + BASELINE_S;
      to++
    ) {
      const before = mat3.apply(turn, last.velocityMps)
      turn = mat3.mul(back, path.imu.track.at(next.probe.timeS).attitude)
      travelM = vec3.addScaled(
        travelM,
        vec3.add(before, mat3.apply(turn, next.velocityMps)),
        (next.probe.timeS - last.probe.timeS) / 2,
      )
      last = next
    }
    if (to === from) return 0
    const targets = sightsOf(scans[to]!.sweep.scan, TARGETS)
    return sum(
      sightsOf(scans[from]!.sweep.scan, POINTS).map(({ point }) => {
        const inImu = vec3.sub(vec3.add(mat3.apply(mount.rotation, point), mount.translationM), travelM)
        const moved = mat3.applyTransposed(
          mount.rotation,
          vec3.sub(mat3.applyTransposed(turn, inImu), mount.translationM),
        )
        return likeness(moved, targets, radar!.problem.antenna.top, pointNoise)
      }),
    )
  })
}

/** Whether the first support is beyond doubt the greater. Scenes without lasting targets decide nothing. */
export function outvotes(a: readonly number[], b: readonly number[]): boolean {
  const votes = a.map((count, i) => count - b[i]!)
  // Where the rig hardly turns, the two differ by little, and errors of the fit decide that little.
  return sum(votes) > DECISIVE * Math.hypot(...votes) && sum(votes) > 0.1 * sum(a)
}

/** Those that no other outvotes. */
export function unrefuted<T>(all: T[], supportOf: (one: T) => number[]): T[] {
  if (all.length === 1) return all
  const supports = all.map(supportOf)
  return all.filter((_, i) => !supports.some((support) => outvotes(support, supports[i]!)))
}

const sightsOf = (scan: RadarScan, most: number): { point: Vec3; rangeM: number }[] =>
  spreadIndices(pointCount(scan), most).map((i) => {
    const point = vec3.at(scan.points, i * POINT_STRIDE)
    return { point, rangeM: vec3.norm(point) }
  })

/** From 1 for a target in the very place to 0 for none near. Range is measured far better than direction. */
function likeness(point: Vec3, targets: ReturnType<typeof sightsOf>, top: Vec3, noise: PointMixture): number {
  const rangeM = vec3.norm(point)
  const acrossM = RANGE_M + rangeM * 1.5 * Math.max(noise.azimuthRad, radians(0.4))
  const upwardM = RANGE_M + rangeM * 1.5 * Math.max(noise.elevationRad, radians(2))
  let least = 16
  for (const target of targets) {
    const inRange = ((target.rangeM - rangeM) / RANGE_M) ** 2
    if (!(inRange < least)) continue
    const miss = vec3.sub(target.point, point)
    const risen = vec3.dot(miss, top) ** 2
    least = Math.min(least, inRange + (vec3.dot(miss, miss) - risen) / acrossM ** 2 + risen / upwardM ** 2)
  }
  return Math.exp(-least / 2)
}
