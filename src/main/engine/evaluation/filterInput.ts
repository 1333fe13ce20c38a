import type { Assessment } from '../calibration/assess.ts'
import { soundEvents } from '../calibration/FilterRun.ts'
import { setupFromFit } from '../calibration/filterSetup.ts'
import type { FilterInput } from '../filter/tracking.ts'
import { withRestingBias } from './rest.ts'

/** A recording as the calibrator repaired it, with the start and the noise that it found. Null without a fit. */
export function filterInputOf({ diagnosis: { imu, radar }, refinement }: Assessment): FilterInput | null {
  if (!imu || !radar || !refinement) return null
  const { start, noise } = setupFromFit(refinement)
  const { dopplerScale, mount } = refinement.fit
  const events = { [Symbol.iterator]: () => soundEvents(imu, radar, dopplerScale, mount.timeOffsetS) }
  return { events, start: withRestingBias(start, events, noise), noise }
}
