import type { CalibrationResult, Estimated, SensorFlaws } from '../calibration/result.ts'
import { fixed } from '../figures.ts'

/** Of some thirty values, one is often two or three sigmas from zero by chance. */
const CLEAR_SIGMAS = 4

type Unit = readonly [symbol: string, perSi: number, digits: number]
const PERCENT: Unit = [' %', 100, 2]

export interface FlawRow {
  sensor: 'Radar' | 'IMU'
  name: string
  value: string
  sigma: string
  /** What the sensor does wrong. Absent unless the value is clearly not zero. */
  meaning?: string
}

export const flawsReading = ({ verdict }: CalibrationResult): string =>
  verdict === 'fail'
    ? 'The fit has failed, so these values say little about the sensors.'
    : 'Each is 0 for a flawless sensor, and the result allows for it. A value with no remark may well be 0.'

/** The sensors' flaws in plain words. Of the IMU's eighteen errors of scale and axes, the clearest of each kind. */
export function flawRows({ sensors, verdict }: CalibrationResult): FlawRow[] {
  if (!sensors) return []
  const { radar, imu } = sensors
  const rowOf =
    (sensor: FlawRow['sensor']) =>
    (
      name: string,
      flaw: Estimated | undefined,
      [symbol, perSi, digits]: Unit,
      above: string,
      below = above,
    ) => {
      if (!flaw) return []
      const [value, sigma] = [flaw.value, flaw.sigma].map((si) => fixed(si * perSi, digits))
      const isClear =
        verdict !== 'fail' && Math.abs(flaw.value) > CLEAR_SIGMAS * flaw.sigma && Number(value) !== 0
      const meaning = isClear ? (flaw.value > 0 ? above : below) : undefined
      return [{ sensor, name, value: `${value ?? ''}${symbol}`, sigma: `${sigma ?? ''}${symbol}`, meaning }]
    }
  const [ofRadar, ofImu] = [rowOf('Radar'), rowOf('IMU')]
  const tooLarge = (what: string) => [`${what} too large.`, `${what} too small.`] as const
  const ofAxes = (sensor: 'gyro' | 'accel', name: string) => {
    const [scale, cross] = [clearest(imu, sensor, true), clearest(imu, sensor, false)]
    return [
      ...ofImu(
        `${name} scale, ${scale.read}`,
        scale.flaw,
        PERCENT,
        ...tooLarge(`Its ${scale.read} axis reads`),
      ),
      ...ofImu(
        `${name} cross-axis, ${cross.truth} on ${cross.read}`,
        cross.flaw,
        PERCENT,
        `Its ${cross.read} axis picks up some of ${cross.truth}.`,
      ),
    ]
  }
  return [
    ...ofRadar('Azimuth scale', radar.azimuthScaleError, PERCENT, ...tooLarge('Angles to the side read')),
    ...ofRadar('Elevation scale', radar.elevationScaleError, PERCENT, ...tooLarge('Angles up and down read')),
    ...ofRadar(
      'Azimuth for each m/s',
      radar.azimuthDegPerMps,
      ['°', 1, 2],
      "A target's angle moves with its Doppler.",
    ),
    ...ofRadar('Doppler scale', radar.dopplerScaleError, PERCENT, ...tooLarge('Speeds read')),
    ...ofRadar(
      'Doppler zero',
      radar.dopplerZeroMps,
      [' cm/s', 100, 2],
      'A target at rest seems to move away.',
      'A target at rest seems to come closer.',
    ),
    ...ofRadar(
      'Delay for each point',
      radar.delayPerPointS,
      [' ms', 1000, 3],
      'Scans with more points are stamped later.',
      'Scans with more points are stamped earlier.',
    ),
    ...ofRadar(
      'Delay of a mean scan',
      radar.meanScanDelayS,
      [' ms', 1000, 1],
      'The time offset leaves this out.',
    ),
    ...ofAxes('gyro', 'Gyro'),
    ...ofImu(
      'Accelerometer lag',
      imu.accelLagS,
      [' ms', 1000, 2],
      "Its readings come after the gyro's.",
      "Its readings come before the gyro's.",
    ),
    ...ofImu('Accelerometer scale, all axes', imu.accelScaleError, PERCENT, ...tooLarge('All its axes read')),
    ...ofAxes('accel', 'Accelerometer'),
  ]
}

const LETTERS = ['X', 'Y', 'Z'] as const

function clearest(imu: SensorFlaws['imu'], sensor: 'gyro' | 'accel', isScale: boolean) {
  const entries = LETTERS.flatMap((read) =>
    LETTERS.filter((truth) => (truth === read) === isScale).map((truth) => ({
      read: read.toLowerCase(),
      truth: truth.toLowerCase(),
      flaw: imu[`${sensor}Error${read}${truth}`],
    })),
  )
  const clarity = (flaw?: Estimated) => (flaw ? Math.abs(flaw.value) / flaw.sigma : 0)
  return entries.reduce((a, b) => (clarity(b.flaw) > clarity(a.flaw) ? b : a))
}

/** For tools that take one constant offset. The result's own is that of a scan with no points, if points delay it. */
export const constantOffsetS = ({
  timeOffset,
  sensors,
}: {
  timeOffset: { s: number }
  sensors?: SensorFlaws
}): number => timeOffset.s - (sensors?.radar.meanScanDelayS?.value ?? 0)

/** To stand beside the result's own time offset. */
export const scanDelayNote = (result: CalibrationResult): string | undefined =>
  result.sensors?.radar.meanScanDelayS &&
  `This offset is that of a scan with no points. For a tool that takes one constant offset, use ${fixed(1000 * constantOffsetS(result), 1)} ms.`
