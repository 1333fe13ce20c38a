import type { MountChange } from './calibration/Verification.ts'
import { radians } from './math/units.ts'

/** With no minus sign on a value that rounds to zero. */
export const fixed = (value: number, digits: number): string =>
  value.toFixed(digits).replace(/^-(?=[0.]+$)/, '')

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

/** In the order of `AXES`, in rad, m and s. */
export const changeByAxis = ({
  rotationDeg,
  translationM,
  timeOffsetS,
}: Partial<MountChange>): (number | undefined)[] => [
  ...[0, 1, 2].map((i) => rotationDeg && radians(rotationDeg[i] ?? 0)),
  ...[0, 1, 2].map((i) => translationM?.[i]),
  timeOffsetS,
]
