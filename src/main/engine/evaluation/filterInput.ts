import type { Assessment } from '../calibration/assess.ts'
import { soundEvents } from '../calibration/FilterRun.ts'
import { setupFromFit } from '../calibration/filterSetup.ts'
import { FlawRemover, knownFlaws } from '../calibration/FlawRemover.ts'
import type { FilterInput } from '../filter/tracking.ts'
import { withRestingBias } from './rest.ts'

/** A recording as the calibrator repaired it, with the start and the noise that it found. Null without a fit. */
export function filterInputOf({
  diagnosis: { imu, radar },
  refinement,
  radar: fitted,
}: Assessment): FilterInput | null {
  if (!imu || !radar || !refinement || !fitted) return null
  const { start, noise } = setupFromFit(refinement, fitted)
  const flaws = knownFlaws(refinement.fit.path, fitted)
  const events = {
    *[Symbol.iterator]() {
      const remover = new FlawRemover(flaws)
      for (const event of soundEvents(imu, radar, fitted.mount.timeOffsetS)) yield remover.clean(event)
    },
  }
  return { events, start: withRestingBias(start, events, noise), noise }
}
