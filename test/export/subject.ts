import type { CalibrationResult } from '../../src/main/engine/calibration/result.ts'
import { DEFAULT_TOLERANCES } from '../../src/main/engine/calibration/settings.ts'
import { fromRollPitchYaw, toQuaternion } from '../../src/main/engine/math/rotation.ts'
import type { Vec3 } from '../../src/main/engine/math/vec3.ts'
import type { ExportSubject } from '../../src/main/export/formats.ts'

export const LOPSIDED: Vec3 = [2.3, -0.4, 1.1]
export const LEVER: Vec3 = [0.11, -0.23, 0.37]
export const OFFSET_S = -0.0123
export const RIO_FIELDS = ['x', 'y', 'z', 'snr_db', 'noise_db', 'v_doppler_mps']
export const TI_FIELDS = ['x', 'y', 'z', 'intensity', 'velocity']

export function subjectWith(
  rollPitchYaw = LOPSIDED,
  changes: Partial<CalibrationResult> = {},
): ExportSubject {
  const status = ['converged', 'converged', 'converged'] as const
  const clock = 'header stamps'
  return {
    result: {
      verdict: 'pass',
      rotation: { xyzw: toQuaternion(fromRollPitchYaw(rollPitchYaw)), sigmaDeg: [0.1, 0.2, 0.3], status },
      translation: { m: LEVER, sigmaM: [0.002, 0.003, 0.004], status },
      timeOffset: { s: OFFSET_S, sigmaS: 0.00005, status: 'converged' },
      findings: [],
      tolerances: DEFAULT_TOLERANCES,
      covariance: [],
      biases: { gyroRadS: [1e-7, 0.002, -0.003], accelMps2: [0.01, 0, -0.03] },
      noise: null,
      data: { durationS: 60, imuSamples: 12_000, scans: 600, points: 24_000, inlierFraction: 0.9 },
      ...changes,
    },
    origin: {
      kind: 'recording',
      format: 'ros1-bag',
      location: 'flight.bag',
      simulated: false,
      imu: { name: '/imu/raw', type: 'sensor_msgs/Imu', clock, frameId: '/imu' },
      radar: {
        name: '/radar/scan',
        type: 'sensor_msgs/PointCloud2',
        clock,
        frameId: 'radar',
        fields: RIO_FIELDS,
      },
    },
  }
}
