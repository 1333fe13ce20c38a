import { dirname } from 'node:path'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Results } from '../../shared/contract.ts'
import { ofRadar, radarNamesOf } from '../../shared/radars.ts'
import type { RecordingRequest, RecordingSurvey } from '../../shared/RecordingRequest.ts'
import { UserError } from '../../shared/UserError.ts'
import { packEvents, unpackEvents } from '../sessions/packEvents.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { feed } from './feed.ts'
import { withEngine, withWorker, WorkerThread } from './WorkerThread.ts'

/** A recording read on a thread of its own. `close` is for one that ends up not being read. */
export async function openInWorker(
  request: RecordingRequest,
  { onProgress, signal: cancel }: CallOptions,
): Promise<SensorSource & { close(): void }> {
  cancel?.throwIfAborted()
  const worker = new WorkerThread()
  const close = () => worker.close()
  cancel?.addEventListener('abort', close)
  let state = await worker
    .call('open', request, onProgress)
    .catch((error: unknown) => {
      close()
      throw error
    })
    .finally(() => cancel?.removeEventListener('abort', close))
  return {
    get origin() {
      return state.origin
    },
    get findings() {
      return state.findings
    },
    close,
    async *read(signal) {
      try {
        while (!signal?.aborted) {
          const { batch, ...latest } = await worker.call('next', undefined)
          state = latest
          if (!batch) return
          yield { events: unpackEvents(batch.packed), progress: batch.progress }
        }
      } finally {
        close()
      }
    },
  }
}

export function inspectRecording(
  request: RecordingRequest,
  options: CallOptions,
): Promise<Results['recording.inspect']> {
  return withEngine(async (engine) => {
    const source = await openInWorker({ ...request, partial: true }, options)
    const radars = radarNamesOf(source.origin).map((name) => ({ name }))
    await engine.call('start', { settings: { radars } }).catch((error: unknown) => {
      source.close()
      throw error
    })
    await feed(source, (events) => engine.call('push', packEvents(events)), options)
    options.onProgress?.({ label: 'Checking' })
    const byRadar = await engine.call('inspectEach', { findings: source.findings })
    return { inspection: ofRadar(byRadar), origin: source.origin, byRadar }
  }, options.signal)
}

const isReadable = ({ imu, radar }: RecordingSurvey) =>
  [imu, radar].every(({ needs }) => needs === 'nothing' || needs === 'choice')

/** A remembered layout is used only where the recording cannot be read without it, and can with it. */
export function surveyWithLayout(
  request: RecordingRequest,
  layout: RecordingRequest | undefined,
  { onProgress, signal }: CallOptions,
): Promise<Results['recording.survey']> {
  return withWorker(async (worker) => {
    const plain = worker.call('survey', request, onProgress)
    if (layout && !(await plain.then(isReadable, () => false))) {
      const remembered = { ...layout, ...request }
      const survey = await worker.call('survey', remembered, onProgress).catch(() => undefined)
      if (survey && isReadable(survey)) return { survey, request: remembered, usedRememberedLayout: true }
    }
    return { survey: await plain, request, usedRememberedLayout: false }
  }, signal)
}

/** One path is the recording. Two may be one file a sensor; any other set must be one folder's contents. */
export async function identifyRecording(
  paths: readonly string[],
  signal?: AbortSignal,
): Promise<RecordingRequest> {
  const configs = paths.filter((path) => /\.cfg$/i.test(path))
  const extras = configs.length === 1 && paths.length > 1 ? { radarConfig: configs[0] } : {}
  const files = paths.filter((path) => path !== extras.radarConfig)
  const [first = '', second] = files
  if (second === undefined) return { path: first, ...extras }
  const hasAny = (ending: RegExp) => files.some((path) => ending.test(path))
  if (files.length === 2 && (hasAny(/\.ulg$/i) || !hasAny(/\.(db3|mcap|ya?ml|zstd)$/i))) {
    const pair = await withWorker(async (worker) => {
      const holdsImu = (imuFile: string) =>
        worker.call('survey', { imuFile }).then(
          ({ imu }) => imu.choices.some(({ problem }) => !problem),
          () => false,
        )
      // The names decide only where the contents cannot, as when the columns have yet to be mapped.
      const score = async (path: string) =>
        2 * Number(await holdsImu(path)) + Number(/imu[^/\\]*$/i.test(path))
      const swapped = (await score(second)) > (await score(first))
      return swapped ? { imuFile: second, radarFile: first } : { imuFile: first, radarFile: second }
    }, signal)
    return { ...pair, ...extras }
  }
  if (files.every((path) => dirname(path) === dirname(first))) return { path: dirname(first), ...extras }
  throw new UserError(
    "These files lie in different folders. Choose one recording, or an IMU's file and a radar's.",
  )
}
