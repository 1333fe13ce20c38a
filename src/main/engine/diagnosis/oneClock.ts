import type { Finding } from '../../../shared/calibration/Finding.ts'
import { range, rms, spreadIndices, sum } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { pickImu, type ImuSeries, type RadarScan } from '../samples.ts'
import {
  clockOf,
  compareClocks,
  isSameLeap,
  lateness,
  partsOf,
  spanOf,
  type Clock,
  type Part,
} from './clockSteps.ts'
import { imuContinuity, radarContinuity } from './continuity.ts'
import { MIN_IMU_GAP_S, stampsOf, type Checked } from './timeline.ts'
import { spanInWords } from './wording.ts'

/** The fit cannot carry its states across a longer gap. */
const IMU_GAPS = { minGapS: MIN_IMU_GAP_S, maxGapS: 600 }
const RADAR_GAPS = { minGapS: 0.25, maxGapS: Infinity }
/** What a second at rest is worth, against one in motion. */
const REST_WORTH = 0.2

/**
 * Where a clock was set during the recording, no one time offset holds on both sides. This keeps the IMU's
 * longest part, rest counting for little, and of each radar the part that goes with it.
 */
export function cutToOneClock(
  imu: ImuSeries,
  radars: readonly (readonly RadarScan[])[],
): { imu: Checked<ImuSeries>; radars: Checked<readonly RadarScan[]>[] } {
  const imuClock = clockOf(imu.timeS, IMU_GAPS, (...leap) => imuContinuity(imu, ...leap))
  const clocks = radars.map((scans) =>
    clockOf(stampsOf(scans), RADAR_GAPS, (...leap) => radarContinuity(scans, ...leap)),
  )
  for (const clock of clocks) compareClocks(imuClock, clock)
  for (const clock of clocks) compareClocks(clock, imuClock)
  if (![imuClock, ...clocks].some(hasStep))
    return { imu: { stream: imu, findings: [] }, radars: radars.map((stream) => ({ stream, findings: [] })) }

  const moments = momentsOf(imu, imuClock)
  const worthOf = (among: Moment[], spans: [number, number][]): number =>
    sum(
      among.map(({ timeS, worth }) => (spans.some(([from, to]) => timeS >= from && timeS <= to) ? worth : 0)),
    )
  const spansOf = (clock: Clock, parts: Part[], lateS = 0): [number, number][] =>
    parts.map((part) => spanOf(clock, part)).map(([from, to]) => [from - lateS, to - lateS])
  const imuParts = best(partsOf(imuClock), (parts) => worthOf(moments, spansOf(imuClock, parts)))
  const kept = moments.filter((moment) => worthOf([moment], spansOf(imuClock, imuParts)) > 0)
  const sharesSteps = (clock: Clock): boolean => {
    const [own, imus] = [stepsOf(clock), stepsOf(imuClock)]
    return own.length === imus.length && own.every((step, i) => isSameLeap(step, imus[i]!, clock.periodS))
  }
  const whose = clocks.length > 0 && clocks.every(sharesSteps) ? 'shared' : 'IMU'
  return {
    imu: hasStep(imuClock)
      ? { stream: pickImu(imu, indicesOf(imuParts)), findings: [stepFinding(whose, imuClock, imuParts)] }
      : { stream: imu, findings: [] },
    radars: radars.map((scans, r) => {
      const clock = clocks[r]!
      if (!hasStep(clock)) return { stream: scans, findings: [] }
      const lateS = lateness(imu.timeS[0] ?? 0, clock.timesS[0]!)
      const parts = best(
        partsOf(clock),
        (group) => worthOf(kept, spansOf(clock, group, lateS)) + 1e-6 * indicesOf(group).length,
      )
      const findings = whose === 'shared' ? [] : [stepFinding('radar', clock, parts)]
      return { stream: indicesOf(parts).map((i) => scans[i]!), findings }
    }),
  }
}

const stepsOf = ({ leaps }: Clock) => leaps.filter(({ isStep }) => isStep)
const hasStep = (clock: Clock): boolean => stepsOf(clock).length > 0
const indicesOf = (parts: Part[]): number[] =>
  parts.flatMap(({ from, to }) => range(to - from).map((i) => from + i))

function best(groups: Part[][], worthOf: (parts: Part[]) => number): Part[] {
  const worths = groups.map(worthOf)
  return groups[worths.indexOf(worths.reduce((most, worth) => Math.max(most, worth)))]!
}

interface Moment {
  /** Had the clock not been set. */
  timeS: number
  worth: number
}

/** The gyro's unit is not known yet, so motion is judged against the recording's own. */
function momentsOf({ timeS, gyroRadS }: ImuSeries, clock: Clock): Moment[] {
  const parts = partsOf(clock).flat()
  const indices = spreadIndices(timeS.length, 2000)
  const rates = indices.map((i) => vec3.norm(vec3.at(gyroRadS, 3 * i)))
  const still = 0.2 * rms(rates)
  return indices.map((i, k) => ({
    timeS: timeS[i]! - parts.find(({ from, to }) => i >= from && i < to)!.shiftS,
    worth: rates[k]! > still ? 1 : REST_WORTH,
  }))
}

function stepFinding(whose: 'IMU' | 'radar' | 'shared', clock: Clock, kept: Part[]): Finding {
  const steps = stepsOf(clock)
  const { index, sizeS } = steps[0]!
  const sinceStart = (timeS: number): string => (timeS - clock.timesS[0]!).toFixed(1)
  const [fromS, toS] = [spanOf(clock, kept[0]!)[0], spanOf(clock, kept.at(-1)!)[1]]
  const message =
    `${whose === 'shared' ? 'The clock of both sensors' : `The ${whose}'s clock`} steps ${sizeS > 0 ? 'forward' : 'back'} ` +
    `by ${spanInWords(sizeS)}, ${sinceStart(clock.timesS[index - 1]!)} s into the recording` +
    `${steps.length > 1 ? ` (the first of ${steps.length} steps)` : ''}. ` +
    `Only the longest part was used, from ${sinceStart(fromS)} s to ${sinceStart(toS)} s. ` +
    (whose === 'shared'
      ? 'Let the computer set its clock before you record.'
      : 'The time offset holds for that part alone: stamp both sensors from one clock, and set it before you record.')
  return { code: sizeS > 0 ? 'clock-jump' : 'clock-reset', severity: 'warning', message }
}
