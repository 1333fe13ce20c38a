import type { Calibration as Fitted } from '../../shared/calibration/result.ts'
import type { CalibrationSettings } from '../../shared/calibration/settings.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import { settingsSchema } from '../../shared/settingsSchema.ts'
import { usageError } from '../../shared/UserError.ts'
import { Calibrator as Engine } from '../engine/calibration/Calibrator.ts'
import type { Snapshot } from '../engine/calibration/Snapshot.ts'
import type { SensorEvent } from '../engine/samples.ts'
import { checked, ownEvent } from './checks.ts'
import type { Recording } from './recording.ts'

/** `result` is what `boresight calibrate --json` prints. Use its values only if its verdict is `pass`. */
export interface Calibration extends Fitted {
  origin: SourceOrigin
  /** Where there are several radars. */
  radarName?: string
}

export type Progress = Pick<Snapshot, 'elapsedS' | 'estimate' | 'verdict' | 'findings'>
type OneRadar = Omit<CalibrationSettings, 'radars'>
type Events = Iterable<SensorEvent> | AsyncIterable<SensorEvent>

const PUSHED: SourceOrigin = {
  kind: 'live',
  format: 'library',
  location: 'samples from a program',
  simulated: false,
  imu: null,
  radar: null,
}

/** Keeps a scan of another radar from being dropped, or mixed in, unnoticed. */
function admitted(event: SensorEvent, radars: number): SensorEvent {
  const own = ownEvent(event)
  if (own.kind === 'imu' || (own.radar ?? 0) < radars) return own
  throw usageError(
    'The data hold more radars than the settings. Use calibrateEach, and name each in settings.radars.',
  )
}

/** Calibrates one radar from samples as they come. */
export class Calibrator {
  readonly #engine: Engine

  constructor(settings: OneRadar = {}) {
    this.#engine = new Engine({ ...checked('settings', settingsSchema, settings), radars: undefined })
  }

  push(event: SensorEvent): void {
    this.#engine.push(admitted(event, 1))
  }

  /** Usually quick; now and then it assesses all the data. Once the verdict is `pass`, the rig may stop. */
  snapshot(): Progress {
    const { elapsedS, estimate, verdict, findings } = this.#engine.snapshot()
    return { elapsedS, estimate, verdict, findings }
  }

  /** From all samples so far. More may be pushed afterwards. */
  finish(): Calibration {
    return { ...this.#engine.finish(), origin: PUSHED }
  }
}

export async function calibrate(events: Events, settings: OneRadar = {}): Promise<Calibration> {
  const [only] = await calibrateEach(events, { ...settings, radars: [] })
  return only as Calibration
}

/** Several radars on one IMU, in one joint fit. Those of a recording need not be named in `settings.radars`. */
export async function calibrateEach(
  events: Events,
  settings: CalibrationSettings = {},
): Promise<Calibration[]> {
  const recording = 'origin' in events ? (events as Recording) : undefined
  const radars = checked('settings', settingsSchema, settings).radars ?? namesIn(recording)
  if (radars.length > 0 && (settings.guess ?? settings.given))
    throw usageError("Put each radar's guess and given values into settings.radars.")
  const engine = new Engine({ ...settings, radars })
  for await (const event of events) engine.push(admitted(event, radars.length || 1))
  return engine.finishEach(recording?.findings).map((fitted, i) => ({
    ...fitted,
    origin: originOfRadar(recording?.origin ?? PUSHED, i),
    radarName: radars[i]?.name,
  }))
}

const namesIn = (recording?: Recording): NonNullable<CalibrationSettings['radars']> =>
  recording ? radarNamesOf(recording.origin).map((name) => ({ name })) : []
