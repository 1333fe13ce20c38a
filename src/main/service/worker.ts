import { parentPort } from 'node:worker_threads'
import type { Finding } from '../../shared/calibration/Finding.ts'
import type { CalibrationSettings, Platform } from '../../shared/calibration/settings.ts'
import type { CallOptions } from '../../shared/Caller.ts'
import { toFailure, type Answer, type Progress } from '../../shared/messages.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { Assessor } from '../engine/calibration/LiveEstimate.ts'
import type { SensorData } from '../engine/samples.ts'
import { packEvents, unpackEvents } from '../sessions/packEvents.ts'
import type { SensorBatch, SensorSource } from '../sources/SensorSource.ts'
import type { EngineSetup, RunEngine, View } from './RunEngine.ts'
import { Thread } from './Thread.ts'

// A worker runs one engine, assesses for one, or reads one recording, and loads only the code for that.
let running: RunEngine | undefined
let assessor: Thread<{ assess: typeof assess }> | undefined
let assessment: Promise<unknown> | undefined
let source: SensorSource
let batches: AsyncIterator<SensorBatch, void> | undefined
const reading = new AbortController()
const readers = () => import('../sources/openRecording.ts')
const sourceState = () => ({ origin: source.origin, findings: source.findings })

function engine(): RunEngine {
  if (!running) throw new Error('The engine has not been started.')
  return running
}

function viewAfter(packed: Uint8Array, isAtOnce: boolean): View {
  engine().push(unpackEvents(packed))
  return engine().view(isAtOnce)
}

const assess = async ({ data, settings }: { data: SensorData; settings: CalibrationSettings }) =>
  (await import('../engine/calibration/Checkpoint.ts')).checkpointsOf(data, settings)

const assessElsewhere: Assessor = (data, settings) =>
  (assessment = (assessor ??= new Thread({ onlyComputes: true })).call('assess', { data, settings }))

interface InspectArgs {
  findings: readonly Finding[]
  spanS?: number
}

const methods = {
  /** With `keepsPace`, full assessments go to a further thread, and no view waits for them. */
  async start({ keepsPace, ...setup }: EngineSetup & { keepsPace?: boolean }) {
    running = new (await import('./RunEngine.ts')).RunEngine(setup, keepsPace ? assessElsewhere : undefined)
  },
  assess,
  async awaitAssessment() {
    await assessment
  },
  push: (packed: Uint8Array) => engine().push(unpackEvents(packed)),
  startGuiding: (platform: Platform) => engine().startGuiding(platform),
  configure: (settings: CalibrationSettings) => engine().configure(settings),
  view: (packed: Uint8Array) => viewAfter(packed, false),
  viewAtOnce: (packed: Uint8Array) => viewAfter(packed, true),
  inspect: ({ findings, spanS }: InspectArgs) => engine().inspect(findings, spanS),
  inspectEach: ({ findings, spanS }: InspectArgs) => engine().inspectEach(findings, spanS),
  finish(findings: readonly Finding[]) {
    assessor?.stop()
    return engine().finish(findings)
  },

  survey: async (request: RecordingRequest, options: CallOptions) =>
    (await readers()).surveyRecording(request, options),
  async open(request: RecordingRequest, options: CallOptions) {
    source = await (await readers()).openRecording(request, options)
    return sourceState()
  },
  async next() {
    batches ??= source.read(reading.signal)[Symbol.asyncIterator]()
    const { value } = await batches.next()
    return {
      ...sourceState(),
      batch: value ? { packed: packEvents(value.events), progress: value.progress } : null,
    }
  },
}

export type WorkerMethods = typeof methods

async function answer({ id, method, args }: { id: number; method: keyof WorkerMethods; args: never }) {
  const reply = (message: Answer) => parentPort?.postMessage(message)
  const onProgress = (progress: Progress) => reply({ type: 'progress', id, progress })
  try {
    reply({ type: 'result', id, value: await methods[method](args, { onProgress, signal: reading.signal }) })
  } catch (error) {
    reply({ type: 'failure', id, failure: toFailure(error) })
  }
}

/** Unlike being terminated, this lets a reader remove its working copy, which may be gigabytes. */
async function leave(): Promise<void> {
  assessor?.stop()
  await batches?.return?.()
  parentPort?.close()
}

/** Forgets the run, and keeps the compiled code for the next. */
function rest(): void {
  assessor?.stop()
  running = assessor = assessment = undefined
}

// In the order of the calls, also where one of them waits.
let queue = Promise.resolve()
parentPort?.on('message', (message: Parameters<typeof answer>[0] | 'close' | 'rest') => {
  if (message === 'close') reading.abort()
  queue = queue.then(() => (message === 'close' ? leave() : message === 'rest' ? rest() : answer(message)))
})
