import type { TrajectoryPose } from '../../../shared/calibration/result.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../shared/math/rotation.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { median } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Pose } from '../lie/se3.ts'

/** The IMU's true pose in a world with z up, at a time on the IMU's clock; null where it is not known. */
export type GroundTruth = (timeS: number) => Pose | null

/** Truth is not made up across a hole of more than this many of its usual periods. */
const MAX_PERIODS = 5

export const poseOf = ({ xyzw, positionM }: TrajectoryPose): Pose => ({
  R: fromQuaternion(xyzw),
  p: positionM,
})

/** Reads between poses, which must be in order of time. */
export function interpolated(poses: readonly TrajectoryPose[]): GroundTruth {
  const longestS = MAX_PERIODS * median(poses.slice(1).map(({ timeS }, i) => timeS - poses[i]!.timeS))
  return (timeS) => {
    let [low, high] = [0, poses.length - 1]
    if (high < 1 || timeS < poses[low]!.timeS || timeS > poses[high]!.timeS) return null
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (poses[middle]!.timeS <= timeS) low = middle
      else high = middle
    }
    const spanS = poses[high]!.timeS - poses[low]!.timeS
    if (spanS > longestS) return null
    const [a, b] = [poseOf(poses[low]!), poseOf(poses[high]!)]
    const share = spanS > 0 ? (timeS - poses[low]!.timeS) / spanS : 0
    return {
      R: mat3.mul(so3.exp(vec3.scale(so3.difference(b.R, a.R), share)), a.R),
      p: vec3.addScaled(a.p, vec3.sub(b.p, a.p), share),
    }
  }
}
