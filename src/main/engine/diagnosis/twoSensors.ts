import type { Finding } from '../../../shared/calibration/Finding.ts'
import { median, range, spreadIndices } from '../../../shared/math/statistics.ts'
import { GRAVITY_MPS2 } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { inlierGateMps } from '../radar/egoVelocity.ts'
import type { Sweep } from '../radar/Sweep.ts'
import type { ImuSeries } from '../samples.ts'
import { ACCEL_UNITS } from './imuUnits.ts'

/** `sign` says how it shows. */
export const twoPublishers = (sensor: string, sign: string): Finding => ({
  code: 'two-publishers',
  severity: 'error',
  message:
    `Two publishers share the ${sensor}'s topic or file: ${sign}. ` +
    'Give each sensor a topic or file of its own ("rostopic info" lists the publishers), then record again.',
})

/** So many samples in a row hold some of a second IMU, even one at a twentieth of the rate. */
const RUN = 24

/** Two IMUs that face different ways, or differ in unit, make the acceleration flip between two steady values. */
export function findTwoImus({ timeS, accelMps2 }: ImuSeries): Finding | null {
  const starts = spreadIndices(Math.floor(timeS.length / RUN), 100)
  const isGravity = (size: number): boolean =>
    [1, ...ACCEL_UNITS.map(({ scale }) => scale)].some(
      (scale) => Math.abs((size * scale) / GRAVITY_MPS2 - 1) < 0.15,
    )
  const split = starts.filter((start) => {
    const forces = range(RUN).map((i) => vec3.at(accelMps2, 3 * (RUN * start + i)))
    const jumps = forces.slice(1).map((force, i) => vec3.norm(vec3.sub(force, forces[i]!)))
    const jump = Math.max(...jumps)
    const [a, b] = forces.slice(jumps.indexOf(jump))
    const size = Math.max(vec3.norm(a!), vec3.norm(b!))
    // Vibration also passes through the values in between, and seldom swings by half of gravity at every sample.
    const isSharp = jumps.every((step) => step < 0.2 * jump || step > 0.8 * jump)
    const flipsBack = jumps.filter((step) => step > 0.8 * jump).length > 1
    const isOne =
      Math.abs(vec3.norm(vec3.add(a!, b!)) / 2 / GRAVITY_MPS2 - 1) < Math.abs(size / GRAVITY_MPS2 - 1)
    return jump > 0.5 * size && isSharp && flipsBack && isGravity(size) && !(isOne && size > 2 && size < 20)
  })
  if (split.length < Math.max(3, 0.3 * starts.length)) return null
  return twoPublishers('IMU', 'its samples take turns between two readings of gravity')
}

/** Two radars that face different ways see one motion as two velocities. */
export function findTwoRadars(sweeps: readonly Sweep[], stepMps: number): Finding | null {
  const velocities = sweeps.flatMap(({ ego }) =>
    ego && ego.inliers >= 6 && vec3.norm(ego.velocityMps) > 3 * inlierGateMps(0, stepMps)
      ? [ego.velocityMps]
      : [],
  )
  const turnAfter = (lag: number): number =>
    median(
      spreadIndices(velocities.length - lag, 400).map((k) => {
        const [a, b] = [velocities[k]!, velocities[k + lag]!]
        return vec3.norm(vec3.sub(a, b)) / Math.max(vec3.norm(a), vec3.norm(b))
      }),
    )
  // One radar's velocity changes more, the longer one waits.
  if (velocities.length < 60 || turnAfter(1) < Math.max(0.3, 1.6 * Math.min(...[2, 3, 4].map(turnAfter))))
    return null
  return twoPublishers('radar', 'its scans take turns between two directions of motion')
}
