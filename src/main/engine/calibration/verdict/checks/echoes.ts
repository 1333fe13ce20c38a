import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../../shared/math/mat3.ts'
import { mean } from '../../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { warning, type Check } from '../Check.ts'
import { inView } from './doubts.ts'

/** The RMS roll for each share of points that err toward the floor, in simulated rooms with so many static targets. */
const ROLL = { radPerShare: 0.45, targets: 35 }

/**
 * An echo by way of the floor makes its target seem lower. More of them on one side look exactly like a roll of the
 * radar, and stay there as long as the same things are in view, so neither the fit nor its scatter can show it.
 */
export const echoes: Check = {
  name: 'echoes',
  run(subject, view) {
    const { radar, refinement } = subject
    const { antenna, isDriving } = radar.problem
    if (isDriving || antenna.isFlat) return {}
    const up = refinement.fit.path.up()
    const look = mat3.apply(radar.mount.rotation, antenna.meanBearing)
    const level = vec3.normalize(vec3.addScaled(look, up, -vec3.dot(look, up)))
    const targets = mean(radar.scans.flatMap(({ observation }) => observation?.inliers ?? []))
    const rollRad =
      ROLL.radPerShare * radar.pointNoise.towardFloor * Math.sqrt(Math.max(1, ROLL.targets / targets || 1))
    const roll = Matrix.columnVector([...vec3.scale(level, rollRad), 0, 0, 0, 0])
    const message =
      "Some of the radar's echoes seem to come by way of the floor, and sigma allows for that. " +
      'Calibrate on grass or carpet, or further from the floor.'
    return {
      doubt: inView(subject, view, roll.mmul(roll.transpose())),
      findings: radar.pointNoise.echoes === 1 ? [warning('floor-echoes', message)] : [],
    }
  },
}
