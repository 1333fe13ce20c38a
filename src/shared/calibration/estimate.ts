import { fromQuaternion, toQuaternion } from '../math/rotation.ts'
import { degrees, radians } from '../math/units.ts'
import * as vec3 from '../math/vec3.ts'
import { mountDifference, type Mount } from './Mount.ts'
import type { AxisStatus, MountEstimate } from './result.ts'
import type { MountChange } from './Verification.ts'

// Between the contract's nested form and lists in the order of `AXES` (rad, m, s).

export const mountOf = ({ rotation, translation, timeOffset }: MountEstimate): Mount => ({
  rotation: fromQuaternion(rotation.xyzw),
  translationM: translation.m,
  timeOffsetS: timeOffset.s,
})

export const sigmasOf = ({ rotation, translation, timeOffset }: MountEstimate): number[] => [
  ...rotation.sigmaDeg.map(radians),
  ...translation.sigmaM,
  timeOffset.sigmaS,
]

export const statusesOf = ({ rotation, translation, timeOffset }: MountEstimate): AxisStatus[] => [
  ...rotation.status,
  ...translation.status,
  timeOffset.status,
]

export const isSettled = (status: AxisStatus): boolean => status === 'converged' || status === 'given'

export const estimateOf = (
  mount: Mount,
  sigmas: readonly number[],
  status: readonly AxisStatus[],
): MountEstimate => ({
  rotation: {
    xyzw: toQuaternion(mount.rotation),
    sigmaDeg: vec3.at(sigmas.map(degrees)),
    status: [status[0]!, status[1]!, status[2]!],
  },
  translation: {
    m: mount.translationM,
    sigmaM: vec3.at(sigmas, 3),
    status: [status[3]!, status[4]!, status[5]!],
  },
  timeOffset: { s: mount.timeOffsetS, sigmaS: sigmas[6]!, status: status[6]! },
})

export function changeBetween(before: Mount, now: Mount): MountChange {
  const difference = mountDifference(now, before)
  const rotationDeg = vec3.at(difference.map(degrees))
  const translationM = vec3.at(difference, 3)
  return {
    rotationDeg,
    angleDeg: vec3.norm(rotationDeg),
    translationM,
    distanceM: vec3.norm(translationM),
    timeOffsetS: difference[6]!,
  }
}
