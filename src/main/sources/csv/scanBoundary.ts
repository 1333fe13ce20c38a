import { differences, median, quantile } from '../../../shared/math/statistics.ts'
import type { Row } from './rows.ts'

export type StartsScan = (row: Row, previous: Row) => boolean

const MIN_ROWS = 20
/** A pause between scans is this many times as long as a step within one. */
const PAUSE_RATIO = 20
/** Where a coarse clock stamps the points: at most so many share a time, and a scan has at least so many times. */
const COARSE = { pointsPerTime: 10, timesPerScan: 4 }

export const changes = (rows: Row[], differs: StartsScan): number =>
  rows.filter((row, i) => i > 0 && differs(row, rows[i - 1] ?? row)).length

const newTime: StartsScan = (row, previous) => row.time !== previous.time

/** Whether the column counts something longer than scans, such as laps: the time steps on within it as between. */
export function spansScans(rows: Row[], frame: number): boolean {
  const steps = (within: boolean) =>
    rows.slice(1).flatMap((row, i) => {
      const previous = rows[i] ?? row
      const isWithin = row.cells[frame] === previous.cells[frame]
      return isWithin === within && newTime(row, previous) ? [row.time - previous.time] : []
    })
  const [within, between] = [steps(true), steps(false)]
  const sharesTimes = within.length < rows.length / 3
  return sharesTimes && within.length > between.length && median(within) > median(between) / 2
}

/** Where one scan ends: as a rule where the time changes, but some loggers stamp each point as it comes. */
export function scanBoundary(
  rows: Row[],
  frame: number | undefined,
  pointId: number | undefined,
): StartsScan {
  if (frame !== undefined) return (row, previous) => row.cells[frame] !== previous.cells[frame]
  if (rows.length < MIN_ROWS) return newTime
  const steps = differences(Float64Array.from(rows, ({ time }) => time)).filter((step) => step !== 0)
  const pauseAbove = PAUSE_RATIO * median(steps)
  const pauses = steps.filter((step) => step > pauseAbove)
  const eachPointTimed = steps.length >= 0.8 * rows.length
  if (pointId !== undefined) {
    const restarts: StartsScan = (row, previous) =>
      Number(row.cells[pointId]) <= Number(previous.cells[pointId])
    const count = changes(rows, restarts)
    const atPauses = changes(
      rows,
      (row, previous) => restarts(row, previous) && row.time - previous.time > pauseAbove,
    )
    if (count > 0 && (eachPointTimed || atPauses > 0.8 * Math.max(count, pauses.length))) return restarts
  }
  const coarselyTimed =
    rows.length <= COARSE.pointsPerTime * steps.length && steps.length >= COARSE.timesPerScan * pauses.length
  // Frames come regularly, whereas the dropouts of a radar that sees one point at a time do not.
  const regular = pauses.length >= 5 && quantile(pauses, 0.8) < 1.5 * quantile(pauses, 0.2)
  if (!regular || !(eachPointTimed || coarselyTimed)) return newTime
  const gap = quantile(pauses, 0.75) / 3
  return (row, previous) => Math.abs(row.time - previous.time) > gap
}
