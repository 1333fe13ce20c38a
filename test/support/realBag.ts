import { assess, type Assessment } from '../../src/main/engine/calibration/assess.ts'
import { SampleLog } from '../../src/main/engine/calibration/SampleLog.ts'
import type { CalibrationSettings } from '../../src/main/engine/calibration/settings.ts'
import { fromQuaternion } from '../../src/main/engine/math/rotation.ts'
import type { Mount } from '../../src/main/engine/Mount.ts'
import type { SensorEvent } from '../../src/main/engine/samples.ts'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import { testData } from './testData.ts'

export const REAL_BAG = testData('ti-handheld', 'ti_mmwave_rospkg_demo.bag')

/** From an independent batch fit; good to about 0.9°, 7 mm and 1.4 ms. */
export const REAL_BAG_MOUNT: Mount = {
  rotation: fromQuaternion([0.91788, -0.39664, -0.0128, -0.00372]),
  translationM: [0.047, -0.043, 0.071],
  timeOffsetS: 0.0119,
}

export async function readRealBag(): Promise<SensorEvent[]> {
  const events: SensorEvent[] = []
  for await (const batch of (await openRecording({ path: REAL_BAG })).read()) events.push(...batch.events)
  return events
}

export function assessEvents(events: Iterable<SensorEvent>, settings: CalibrationSettings = {}): Assessment {
  const log = new SampleLog()
  for (const event of events) log.push(event)
  return assess(log.data(), settings)
}
