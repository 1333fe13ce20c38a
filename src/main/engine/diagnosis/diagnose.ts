import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { ImuSummary, RadarSummary } from '../../../shared/calibration/Inspection.ts'
import { sum } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Sweep } from '../radar/Sweep.ts'
import type { ImuSeries, RadarScan, SensorData } from '../samples.ts'
import { diagnoseImu, type SoundImu } from './diagnoseImu.ts'
import { diagnoseRadar, type SoundRadar } from './diagnoseRadar.ts'
import { cutToOneClock } from './oneClock.ts'
import { orderImu, orderScans } from './timeline.ts'

export type { SoundImu, SoundRadar }

/** The data, put right where that is possible, and what was found on the way. */
export interface Diagnosis {
  imu: SoundImu | null
  radar: SoundRadar | null
  imuSummary: ImuSummary | null
  radarSummary: RadarSummary | null
  isMoving: boolean
  /** The IMU's, and then `radarFindings`. */
  findings: Finding[]
  /** Those that another radar on the same IMU need not share. */
  radarFindings: Finding[]
}

const MIN_MOTION_S = 1

/** Everything that can be told without a fit. */
export const diagnose = ({ imu, scans }: SensorData): Diagnosis => diagnoseEach(imu, [scans])[0]!

/** One diagnosis for each of several radars. The IMU is looked at once, and is the same object in all of them. */
export function diagnoseEach(recordedImu: ImuSeries, radars: readonly (readonly RadarScan[])[]): Diagnosis[] {
  const ordered = { imu: orderImu(recordedImu), radars: radars.map(orderScans) }
  const cut = cutToOneClock(
    ordered.imu.stream,
    ordered.radars.map(({ stream }) => stream),
  )
  const each = radars.map((recorded, r) => {
    const radarFindings = findingsOf(ordered.radars[r]!, cut.radars[r]!)
    const [radar, radarSummary] = diagnoseRadar(cut.radars[r]!.stream, recorded, radarFindings)
    return { radar, radarSummary, radarFindings }
  })
  const [steadiest = []] = each
    .map(({ radar }) => radar?.sweeps ?? [])
    .sort((a, b) => agreementOf(b) - agreementOf(a))
  const ofImu = findingsOf(ordered.imu, cut.imu)
  const [imu, imuSummary] = diagnoseImu(cut.imu.stream, recordedImu.timeS.length, steadiest, ofImu)
  return each.map((own) => {
    const isMoving = judgeMotion(imu, own.radar, own.radarSummary, own.radarFindings)
    return { ...own, imu, imuSummary, isMoving, findings: [...ofImu, ...own.radarFindings] }
  })
}

const agreementOf = (sweeps: readonly Sweep[]): number => sum(sweeps.map(({ ego }) => ego?.inliers ?? 0))

/** Two publishers' clocks are no steps of one. */
const findingsOf = (
  { findings: ofOrder }: { findings: Finding[] },
  ofClock: { findings: Finding[] },
): Finding[] => [
  ...ofOrder,
  ...(ofOrder.some(({ severity }) => severity === 'error') ? [] : ofClock.findings),
]

function judgeMotion(
  imu: SoundImu | null,
  radar: SoundRadar | null,
  radarSummary: RadarSummary | null,
  findings: Finding[],
): boolean {
  const speeds = radar?.sweeps.map(({ ego }) => (ego ? vec3.norm(ego.velocityMps) : 0)) ?? []
  const radarMovingS = speeds.filter((speed) => speed > 0.04).length / (radarSummary?.rateHz || 1)
  const isMoving = imu ? imu.movingS >= MIN_MOTION_S : radarMovingS >= MIN_MOTION_S
  if (radarSummary && radarSummary.points > 0 && radarSummary.maxDopplerMps === 0) {
    const isCertain = imu !== null && imu.movingS > 5 * MIN_MOTION_S
    if (isCertain || !imu) findings.push(allZeroDoppler(isCertain))
  }
  if (!isMoving && radarMovingS > Math.max(MIN_MOTION_S, 0.8 * (radarSummary?.durationS ?? 0))) {
    const message =
      'The radar sees motion, but the IMU feels no change of speed or turning, so nothing can be known about ' +
      'the mount. Speed up, slow down and turn; if you did, check that the IMU is on the rig and not frozen.'
    findings.push({ code: 'steady-motion', severity: 'warning', message })
  } else if (!isMoving && (imu ?? radar)) {
    const message =
      'The rig does not move, so nothing can be known about the mount. ' +
      'Record while you move it back and forth and turn it about every axis.'
    findings.push({ code: 'no-motion', severity: 'warning', message })
  }
  return isMoving
}

const allZeroDoppler = (isMoving: boolean): Finding => ({
  code: 'doppler-zero',
  severity: isMoving ? 'error' : 'warning',
  message:
    `Every Doppler value is zero${isMoving ? ' although the rig moves' : ''}. Either the driver does not fill ` +
    "it in, or the radar's Doppler step is wider than the speed: choose a finer profile, or move faster.",
})
