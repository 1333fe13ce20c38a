// All that `import … from 'boresight'` gives. It is a promise: add with care, and never take away.

export { UserError } from '../../shared/UserError.ts'
export type { CalibrationResult, TrajectoryPose } from '../../shared/calibration/result.ts'
export type { CalibrationSettings } from '../../shared/calibration/settings.ts'
export type { ImuSample, RadarScan, SensorEvent } from '../engine/samples.ts'
export type { ExportOptions, FormatName } from '../../shared/formats.ts'
export type { RecordingRequest } from '../../shared/RecordingRequest.ts'
export { calibrate, calibrateEach, Calibrator, type Calibration, type Progress } from './calibrating.ts'
export { exportCalibration } from './exporting.ts'
export { Odometry, type GivenMount, type OdometryOptions } from './Odometry.ts'
export { openRecording, type Recording } from './recording.ts'
