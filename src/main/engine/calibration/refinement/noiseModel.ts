// Only for programs that import this path.
export { ACCEL_BIAS_WALK, GYRO_BIAS_WALK } from './Path.ts'
