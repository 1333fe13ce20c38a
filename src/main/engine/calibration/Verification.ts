// Only for programs that import this path.
export * from '../../../shared/calibration/Verification.ts'
