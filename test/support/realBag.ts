import { assess, type Assessment } from '../../src/main/engine/calibration/assess.ts'
import { SampleLog } from '../../src/main/engine/calibration/SampleLog.ts'
import type { CalibrationSettings } from '../../src/main/engine/calibration/settings.ts'
import { fromQuaternion } from '../../src/main/engine/math/rotation.ts'
import type { Mount } from '../../src/main/engine/Mount.ts'
import type { SensorEvent } from '../../src/main/engine/samples.ts'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import type { RecordingRequest } from '../../src/main/sources/RecordingRequest.ts'
import { testData } from './testData.ts'

export const REAL_BAG = testData('ti-handheld', 'ti_mmwave_rospkg_demo.bag')

/** From an independent batch fit; good to about 0.9°, 7 mm and 1.4 ms. */
export const REAL_BAG_MOUNT: Mount = {
  rotation: fromQuaternion([0.91788, -0.39664, -0.0128, -0.00372]),
  translationM: [0.047, -0.043, 0.071],
  timeOffsetS: 0.0119,
}

export const RISCALIB_BAG = testData('riscalib-sim', 'radar_imu.bag')

export const RISCALIB_MOUNT: Mount = {
  rotation: fromQuaternion([0.230813, 0.199566, 0.079604, 0.948979]),
  translationM: [0.15, 0.2, 0.25],
  timeOffsetS: 0.005,
}

export const readRealBag = (): Promise<SensorEvent[]> => readEvents({ path: REAL_BAG })

export async function readEvents(request: RecordingRequest): Promise<SensorEvent[]> {
  const events: SensorEvent[] = []
  for await (const batch of (await openRecording(request)).read()) events.push(...batch.events)
  return events
}

/** One IMU table and a table for each radar, as one stream. */
export async function readRadars(imuFile: string, radarFiles: string[]): Promise<SensorEvent[]> {
  const each = await Promise.all(radarFiles.map((radarFile) => readEvents({ imuFile, radarFile })))
  return each.flatMap((events, radar) =>
    events.flatMap((event) => (event.kind === 'scan' ? [{ ...event, radar }] : radar === 0 ? [event] : [])),
  )
}

export function assessEvents(events: Iterable<SensorEvent>, settings: CalibrationSettings = {}): Assessment {
  const log = new SampleLog()
  for (const event of events) log.push(event)
  return assess(log.data(), settings)
}
