import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { StreamSummary } from '../../../shared/calibration/Inspection.ts'
import type { Cadence } from './stamps.ts'

export function streamSummary(timesS: Float64Array, cadence: Cadence): StreamSummary {
  return {
    startS: timesS[0] ?? 0,
    durationS: (timesS.at(-1) ?? 0) - (timesS[0] ?? 0),
    rateHz: cadence.periodS > 0 ? 1 / cadence.periodS : 0,
    gaps: cadence.gapEnds.length,
    longestGapS: cadence.longestGapS,
  }
}

export const frozenClock = (sensor: string): Finding => ({
  code: 'frozen-clock',
  severity: 'error',
  message: `The ${sensor}'s time stamps do not advance. Have its driver stamp each message, or use the time of receipt.`,
})
