import type { TrajectoryPose } from '../../shared/calibration/result.ts'
import { decimal } from './text.ts'

export const TUM_HEADER = '# t x y z qx qy qz qw\n'

export const tumRow = ({ timeS, positionM, xyzw }: TrajectoryPose): string =>
  `${[timeS, ...positionM, ...xyzw].map((value) => decimal(value, 7)).join(' ')}\n`

export const writeTum = (poses: readonly TrajectoryPose[]): string => TUM_HEADER + poses.map(tumRow).join('')
