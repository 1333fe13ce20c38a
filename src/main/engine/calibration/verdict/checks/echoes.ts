import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../../shared/math/mat3.ts'
import { mean, rms } from '../../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { radians } from '../../../../../shared/math/units.ts'
import { warning, type Check } from '../Check.ts'
import { inView } from './doubts.ts'

/** The RMS tilt for each share of points that err toward the floor, in simulated rooms with so many static targets. */
const TILT = { radPerShare: 0.45, targets: 35 }
/** A rig that tilts less than this cannot tell the floor's side from the radar's own, and its pitch errs so much more. */
const STEADY = { swingRad: radians(7), growth: 3 }

/**
 * An echo by way of the floor makes its target seem lower. More of them in one part of the view look like a tilt of
 * the radar, and stay there as long as the same things are in view, so neither the fit nor its scatter can show it.
 */
export const echoes: Check = {
  name: 'echoes',
  run(subject, view) {
    const { radar, refinement } = subject
    const { antenna, isDriving } = radar.problem
    if (isDriving || antenna.isFlat) return {}
    const { path } = refinement.fit
    const up = path.up()
    const look = mat3.apply(radar.mount.rotation, antenna.meanBearing)
    const ahead = vec3.normalize(vec3.addScaled(look, up, -vec3.dot(look, up)))
    const targets = mean(radar.scans.flatMap(({ observation }) => observation?.inliers ?? []))
    const rollRad =
      TILT.radPerShare * radar.pointNoise.towardFloor * Math.sqrt(Math.max(1, TILT.targets / targets || 1))
    const swingRad = rms(path.states.map(({ g }) => vec3.norm(vec3.add(vec3.normalize(g), up))))
    const steadiness = Math.exp(-((swingRad / STEADY.swingRad) ** 2))
    const pitchRad = rollRad * (1 + (STEADY.growth - 1) * steadiness)
    const tilts = new Matrix(
      [vec3.scale(ahead, rollRad), vec3.scale(vec3.cross(up, ahead), pitchRad)].map((tilt) => [
        ...tilt,
        0,
        0,
        0,
        0,
      ]),
    )
    const message =
      "Some of the radar's echoes seem to come by way of the floor, and sigma allows for that. " +
      'Calibrate on grass or carpet, or further from the floor.'
    return {
      doubt: inView(subject, view, tilts.transpose().mmul(tilts)),
      findings: radar.pointNoise.echoes === 1 ? [warning('floor-echoes', message)] : [],
    }
  },
}
