import { setImmediate } from 'node:timers/promises'
import type { CallOptions } from '../../shared/Caller.ts'
import { UserError } from '../../shared/UserError.ts'
import { sweepTempFolders } from '../tempFolders.ts'
import { checkSpans } from './checkSpans.ts'
import { chooseStream, surveyOffer, type Offer } from './chooseStream.ts'
import type { Input, PerSensor, Reader } from './Input.ts'
import { interleave } from './interleave.ts'
import { Notes } from './Notes.ts'
import { openInputs } from './openInputs.ts'
import { between, paceOf } from './Pace.ts'
import { RateGuard } from './RateGuard.ts'
import type { RecordingRequest, RecordingSurvey, Sensor } from './RecordingRequest.ts'
import type { SensorBatch, SensorSource, StreamOrigin } from './SensorSource.ts'
import { printable, SENSOR_NAMES } from './wording.ts'

const SENSORS = ['imu', 'radar'] as const

const formatOf = (inputs: Input[]) => [...new Set(inputs.map(({ format }) => format))].join('+')

async function lookAt(
  request: RecordingRequest,
  options: CallOptions | undefined,
): Promise<{ inputs: Input[]; offers: Record<Sensor, Offer> }> {
  const paths = { imu: request.imuFile ?? request.path, radar: request.radarFile ?? request.path }
  if (paths.imu === undefined && paths.radar === undefined) {
    throw new UserError('Name a recording, or its two files with --imu FILE --radar FILE.', { kind: 'usage' })
  }
  const opened = new Map<string | undefined, Input[]>()
  const named = [...new Set([paths.imu, paths.radar])].filter((path) => path !== undefined)
  sweepTempFolders()
  for (const [i, path] of named.entries()) {
    const pace = between(paceOf(options), i / named.length, (i + 1) / named.length)
    const only = paths.imu === paths.radar ? undefined : path === paths.imu ? 'imu' : 'radar'
    opened.set(path, await openInputs(path, request, pace, only))
    await pace(1)
  }
  const offer = (sensor: Sensor): Offer => {
    const inputs = opened.get(paths[sensor]) ?? []
    return {
      sensor,
      location: paths[sensor] ?? 'The recording',
      streams: inputs.flatMap(({ streams }) => streams.filter((stream) => stream.sensor === sensor)),
      contents: inputs[0]?.contents ?? 'Only one file was named.',
    }
  }
  return { inputs: [...opened.values()].flat(), offers: { imu: offer('imu'), radar: offer('radar') } }
}

/** The radars and IMUs in a recording and what must be settled first, without reading it through. */
export async function surveyRecording(
  request: RecordingRequest,
  options?: CallOptions,
): Promise<RecordingSurvey> {
  const { inputs, offers } = await lookAt(request, options)
  return {
    format: formatOf(inputs),
    imu: surveyOffer(offers.imu, request),
    radar: surveyOffer(offers.radar, request),
  }
}

async function* readThrough(
  batches: Reader['batches'],
  ended: (seen: Set<string>) => void,
  signal?: AbortSignal,
): AsyncGenerator<SensorBatch> {
  const guard = new RateGuard()
  const seen = new Set<Sensor>()
  for await (const batch of batches) {
    // Files are read synchronously; this lets a request to cancel arrive.
    await setImmediate()
    if (signal?.aborted) return
    for (const event of batch.events) {
      guard.check(event)
      seen.add(event.kind === 'imu' ? 'imu' : 'radar')
    }
    yield batch
  }
  ended(seen)
}

/**
 * Throws `UserError` if the recording cannot be used, or is ambiguous in a way that the request must settle.
 * `options` are for the opening alone, which takes a pass through a file that is packed or has no index.
 */
export async function openRecording(request: RecordingRequest, options?: CallOptions): Promise<SensorSource> {
  const { inputs, offers } = await lookAt(request, options)
  const notes = new Notes()
  const chosen = {
    imu: chooseStream(offers.imu, request, notes),
    radar: chooseStream(offers.radar, request, notes),
  }
  checkSpans(chosen)
  const parts = inputs.flatMap((input) => {
    const own = SENSORS.filter((sensor) => input.streams.some((stream) => stream === chosen[sensor]))
    return own.length > 0
      ? [{ input, streams: Object.fromEntries(own.map((sensor) => [sensor, chosen[sensor]])) }]
      : []
  })
  const readers = parts.map(({ input, streams }) => input.reader(streams, notes))
  const location = request.path ?? [request.imuFile, request.radarFile].filter(Boolean).join(' + ')
  const faults = () =>
    notes.findings.flatMap(({ severity, message }) => (severity === 'info' ? [] : [message]))
  const [first, second] = readers
  if (!first) {
    const { contents } = request.imuFile === undefined ? offers.radar : offers.imu
    throw new UserError(faults().join(' ') || `${location} has no radar or IMU data. ${contents}`)
  }
  const ended = (seen: Set<string>) => {
    const silent = SENSORS.find((sensor) => chosen[sensor] && !seen.has(sensor))
    if (silent && (!request.partial || seen.size === 0)) {
      const problem = `No ${SENSOR_NAMES[silent]} data could be read from ${printable(chosen[silent]?.name ?? '')}.`
      throw new UserError(`${problem} ${faults().join(' ') || 'Check the recording.'}`)
    }
  }
  return {
    get origin() {
      const origins: PerSensor<StreamOrigin>[] = readers.map((reader) => reader.origins())
      const [imu = null, radar = null] = SENSORS.map((sensor) => origins.find((all) => all[sensor])?.[sensor])
      return {
        kind: 'recording' as const,
        format: formatOf(parts.map(({ input }) => input)),
        location,
        simulated: parts.some(({ input }) => input.simulated),
        imu,
        radar,
      }
    },
    get findings() {
      return notes.findings
    },
    read: (signal) => readThrough(second ? interleave([first, second]) : first.batches, ended, signal),
  }
}
