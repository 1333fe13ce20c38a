import type { Vec3 } from '../math/vec3.ts'
import type { Mount } from './Mount.ts'

/** An earlier calibration. Without sigmas (in the order of `AXES`; rad, m, s) it counts as exact. */
export interface ReferenceMount extends Mount {
  sigmas?: readonly number[]
  /** False for formats that carry no time offset; it is then left out of the comparison. */
  hasTimeOffset: boolean
  /** As in `sensors`: where it is present, the time offset is that of a scan with no points. */
  meanScanDelayS?: number
}

/** Now less then; the rotation is about the IMU's axes. */
export interface MountChange {
  rotationDeg: Vec3
  angleDeg: number
  translationM: Vec3
  distanceM: number
  timeOffsetS: number
}

export interface Verification {
  outcome: 'holds' | 'moved' | 'undetermined'
  change: MountChange
  /** Of each change, in the order of `AXES`. */
  axes: { sigma: number; outcome: 'holds' | 'moved' | 'undetermined' | 'not-compared' }[]
  message: string
}
