import { parse } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import type { CallOptions } from '../../shared/Caller.ts'
import type { StreamOrigin } from '../../shared/origin.ts'
import type { RecordingRequest, RecordingSurvey, Sensor } from '../../shared/RecordingRequest.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { sweepTempFolders } from '../tempFolders.ts'
import { checkSpans } from './checkSpans.ts'
import { chooseRadars, chooseStream, surveyOffer, type Offer } from './chooseStream.ts'
import type { Input, Reader, Stream } from './Input.ts'
import { interleave } from './interleave.ts'
import { Notes } from './Notes.ts'
import { openInputs } from './openInputs.ts'
import { between, paceOf } from './Pace.ts'
import { RateGuard } from './RateGuard.ts'
import type { SensorBatch, SensorSource } from './SensorSource.ts'
import { excerpt, SENSOR_NAMES } from './wording.ts'

const formatOf = (inputs: Input[]) => [...new Set(inputs.map(({ format }) => format))].join('+')

async function lookAt(
  request: RecordingRequest,
  options: CallOptions | undefined,
): Promise<{ inputs: Input[]; offers: Record<Sensor, Offer> }> {
  const paths = { imu: request.imuFile ?? request.path, radar: request.radarFile ?? request.path }
  if (paths.imu === undefined && paths.radar === undefined) {
    throw usageError('Name a recording, or its two files with --imu FILE --radar FILE.')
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
  ended: (seen: Set<number>) => void,
  signal?: AbortSignal,
): AsyncGenerator<SensorBatch> {
  /** By radar, and −1 for the IMU. */
  const guards = new Map<number, RateGuard>()
  for await (const batch of batches) {
    // Files are read synchronously; this lets a request to cancel arrive.
    await setImmediate()
    if (signal?.aborted) return
    for (const event of batch.events) {
      const sensor = event.kind === 'imu' ? -1 : (event.radar ?? 0)
      if (!guards.has(sensor)) guards.set(sensor, new RateGuard())
      guards.get(sensor)?.check(event)
    }
    yield batch
  }
  ended(new Set(guards.keys()))
}

/** A reader counts its own radars; `places` are theirs among all. */
async function* numbered(batches: Reader['batches'], places: number[]) {
  for await (const batch of batches) {
    for (const event of batch.events) {
      const place = event.kind === 'scan' && places[event.radar ?? 0]
      if (place) event.radar = place
    }
    yield batch
  }
}

/**
 * Throws `UserError` if the recording cannot be used, or is ambiguous in a way that the request must settle.
 * `options` are for the opening alone, which takes a pass through a file that is packed or has no index.
 */
export async function openRecording(request: RecordingRequest, options?: CallOptions): Promise<SensorSource> {
  const { inputs, offers } = await lookAt(request, options)
  const notes = new Notes()
  const imu = chooseStream(offers.imu, request, notes)
  const radars = chooseRadars(offers.radar, request, notes)
  for (const radar of radars) checkSpans({ imu, radar })
  const parts = inputs.flatMap((input) => {
    const own = radars.filter((radar) => input.streams.includes(radar))
    const chosen = { imu: input.streams.find((stream) => stream === imu), radar: own[0] }
    if (!chosen.imu && !chosen.radar) return []
    return [
      {
        input,
        reader: input.reader(chosen, notes, own.slice(1)),
        places: own.map((radar) => radars.indexOf(radar)),
      },
    ]
  })
  const location = request.path ?? [request.imuFile, request.radarFile].filter(Boolean).join(' + ')
  const faults = () =>
    notes.findings.flatMap(({ severity, message }) => (severity === 'info' ? [] : [message]))
  if (parts.length === 0) {
    const { contents } = request.imuFile === undefined ? offers.radar : offers.imu
    throw new UserError(faults().join(' ') || `${location} has no radar or IMU data. ${contents}`)
  }
  const ended = (seen: Set<number>) => {
    const lack = ({ sensor, name }: Stream) =>
      `No ${SENSOR_NAMES[sensor]} data could be read from ${excerpt(name)}.`
    const silentRadars = radars.filter((_, i) => !seen.has(i))
    const silent = imu && !seen.has(-1) ? imu : silentRadars.length === radars.length && radars[0]
    if (silent && (!request.partial || seen.size === 0))
      throw new UserError(`${lack(silent)} ${faults().join(' ') || 'Check the recording.'}`)
    if (silent) return
    for (const radar of silentRadars)
      notes.add('unusable-radar', 'warning', `${lack(radar)} The other radars are used.`)
  }
  const labels = radars.map(({ name, select }) => select.radarTopic ?? parse(name).name)
  const labelled = (origin: StreamOrigin, i: number): StreamOrigin =>
    radars.length > 1
      ? {
          ...origin,
          label: new Set(labels).size === labels.length ? labels[i] : `${labels[i] ?? ''}-${i + 1}`,
        }
      : origin
  return {
    get origin() {
      const all: StreamOrigin[] = []
      for (const { reader, places } of parts) {
        const { radar, moreRadars = [] } = reader.origins()
        ;[radar ?? [], moreRadars]
          .flat()
          .forEach((origin, i) => (all[places[i] ?? 0] = labelled(origin, places[i] ?? 0)))
      }
      return {
        kind: 'recording' as const,
        format: formatOf(parts.map(({ input }) => input)),
        location,
        simulated: parts.some(({ input }) => input.simulated),
        imu: parts.map(({ reader }) => reader.origins().imu).find(Boolean) ?? null,
        radar: all[0] ?? null,
        ...(all.length > 1 && { radars: all }),
      }
    },
    get findings() {
      return notes.findings
    },
    read(signal) {
      const lanes = parts.map(({ reader, places }) => numbered(reader.batches, places))
      return readThrough(interleave(lanes), ended, signal)
    },
  }
}
