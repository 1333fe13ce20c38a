import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { Check, ImuSummary, RadarSummary } from '../../../shared/calibration/Inspection.ts'

type Row = [id: string, label: string, value: string, codes: string[]]

/** The checks made before moving. Each takes its status and remedy from the worst finding that concerns it. */
export function checklist(
  imu: ImuSummary | null,
  radar: RadarSummary | null,
  findings: readonly Finding[],
): Check[] {
  const check = ([id, label, value, codes]: Row): Check => {
    const worst = (['error', 'warning'] as const).flatMap((status) =>
      findings
        .filter((f) => f.severity === status && codes.includes(f.code))
        .map((f) => ({ status, remedy: f.message })),
    )[0]
    return { id, label, value, status: 'ok', ...worst }
  }
  return [
    ...(imu ? imuRows(imu).map(check) : [silent('imu', 'IMU')]),
    ...(radar ? radarRows(radar).map(check) : [silent('radar', 'Radar')]),
    ...(imu && radar ? [check(clockRow(imu, radar))] : []),
  ]
}

const imuRows = (imu: ImuSummary): Row[] => [
  ['imu-rate', 'IMU rate', `${imu.rateHz.toFixed(0)} Hz`, ['imu-slow', 'imu-stamps', 'two-publishers']],
  [
    'imu-gaps',
    'IMU gaps',
    imu.gaps ? `${imu.gaps}, up to ${imu.longestGapS.toFixed(2)} s` : 'none',
    ['imu-gap'],
  ],
  [
    'gravity',
    'Gravity',
    `${imu.gravityMps2.toFixed(2)} m/s²`,
    ['accel-units', 'gravity-removed', 'vibration'],
  ],
  [
    'gyro',
    'Turn rate',
    `${imu.rmsRateRadS.toFixed(2)} rad/s`,
    ['gyro-units', 'gyro-sign', 'imu-inconsistent', 'imu-saturated'],
  ],
]

const radarRows = (radar: RadarSummary): Row[] => [
  ['radar-rate', 'Radar rate', `${radar.rateHz.toFixed(1)} Hz`, ['radar-stamps', 'two-publishers']],
  ['points', 'Points per scan', radar.medianPointsPerScan.toFixed(0), ['few-points', 'range-units']],
  [
    'doppler',
    'Doppler step',
    radar.dopplerStepMps > 0 ? `${radar.dopplerStepMps.toFixed(3)} m/s` : 'none seen',
    ['doppler-zero', 'doppler-wrap', 'doppler-sign', 'doppler-units', 'coarse-doppler'],
  ],
  ['elevation', 'Elevation', radar.hasElevation ? 'measured' : 'missing', ['flat-radar']],
]

const clockRow = (imu: ImuSummary, radar: RadarSummary): Row => [
  'clocks',
  'Clocks',
  `start ${Math.abs(imu.startS - radar.startS).toFixed(2)} s apart`,
  ['no-overlap', 'clocks-apart', 'clock-jump', 'clock-reset', 'frozen-clock'],
]

const silent = (id: string, label: string): Check => ({
  id: `${id}-rate`,
  label: `${label} rate`,
  value: 'no data',
  status: 'error',
  remedy:
    'Nothing has arrived from this sensor. Check its cable and power, and the chosen topic, port or file.',
})
