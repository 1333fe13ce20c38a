import { topOf } from '../../../shared/calibration/axes.ts'
import { spread, spreadIndices } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { BEARING_STRIDE } from './bearings.ts'
import type { Sweep } from './Sweep.ts'

/** The axes by which a radar measures its angles, in the frame of its points. */
export interface Antenna {
  look: Vec3
  left: Vec3
  top: Vec3
  isFlat: boolean
  /** Whether all targets lie ahead, as those of one array do. Only then have its angles a scale. */
  isOneArray: boolean
  /** The mean of the unit vectors toward the targets. */
  meanBearing: Vec3
}

export function antennaOf(sweeps: readonly Sweep[], planeNormal: Vec3 | null): Antenna {
  const bearings = spread(sweeps, 100).flatMap((sweep) =>
    spreadIndices(sweep.bearings.length / BEARING_STRIDE, 64).map((i) =>
      vec3.at(sweep.bearings, i * BEARING_STRIDE),
    ),
  )
  const meanBearing = vec3.scale(bearings.reduce(vec3.add, vec3.ZERO), 1 / (bearings.length || 1))
  const axes = antennaAxes(meanBearing, planeNormal)
  const isOneArray = bearings.filter((d) => vec3.dot(d, axes.look) < 0).length < 0.03 * bearings.length
  const { look, top } = isOneArray ? axes : antennaAxes(vec3.UNIT_AXES[0], planeNormal)
  return { look, left: vec3.cross(top, look), top, isFlat: planeNormal !== null, isOneArray, meanBearing }
}

/** Drivers disagree on which axis looks ahead, but the targets show it. z is up, unless z looks ahead. */
export function antennaAxes(meanBearing: Vec3, planeNormal: Vec3 | null): Pick<Antenna, 'look' | 'top'> {
  const normal = planeNormal ?? vec3.ZERO
  const [axis] = vec3.UNIT_AXES.flatMap((unit) => [unit, vec3.scale(unit, -1)])
    .filter((unit) => Math.abs(vec3.dot(unit, normal)) < 0.8)
    .sort((a, b) => vec3.dot(b, meanBearing) - vec3.dot(a, meanBearing))
  const look = vec3.normalize(vec3.addScaled(axis!, normal, -vec3.dot(axis!, normal)))
  return { look, top: planeNormal ?? topOf(look) }
}
