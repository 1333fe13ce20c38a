import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { Pose } from '../../lie/se3.ts'

export interface RadarPoint {
  positionM: Vec3
  dopplerMps: number
  /** 0 if unknown. */
  strengthDb: number
}

export interface ScanPair {
  past: readonly RadarPoint[]
  present: readonly RadarPoint[]
  elapsedS: number
}

/** What a filter expects of the motion between two scans. It rests on the estimate of the mount. */
export interface ExpectedMotion {
  /** Takes points of the past scan into the present one's frame. */
  pastToPresent: Pose
  /** Of each axis; in m² and rad². */
  shiftVariance: number
  turnVariance: number
  /** Of one measured point. */
  noise: { rangeM: number; azimuthRad: number; elevationRad: number }
}

/** Places in the two lists of points. */
export interface Match {
  past: number
  present: number
}

/** Finds the points that two scans share. No point is in two matches. */
export type Matcher = (scans: ScanPair, expected: ExpectedMotion) => Match[]
