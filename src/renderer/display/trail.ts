import type { TrajectoryPose } from '../../shared/calibration/result.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'

export interface TrailPoint {
  elapsedS: number
  positionM: Vec3
}

/** Poses are stamped on the IMU's clock, and the last of them is at the end of the run. */
export function trailOf(trajectory: readonly TrajectoryPose[], durationS: number): TrailPoint[] {
  const startS = (trajectory.at(-1)?.timeS ?? 0) - durationS
  return trajectory.map(({ timeS, positionM }) => ({ elapsedS: timeS - startS, positionM }))
}

/** The smallest round figure, such as 0.2, 3 or 15, that is not less than `size`. */
export function roundSize(size: number): number {
  const decade = 10 ** Math.floor(Math.log10(size))
  return decade * ([1, 1.5, 2, 3, 5].find((step) => step * decade >= size) ?? 10)
}
