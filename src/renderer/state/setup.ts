import { reactive, ref } from 'vue'
import { DEFAULT_TOLERANCES, type Platform } from '../../shared/calibration/settings.ts'
import type { CallOptions } from '../../shared/Caller.ts'
import type { ReferenceChoice, SourceChoice } from '../../shared/contract.ts'
import type { LiveRequest } from '../../shared/liveSchema.ts'
import type { Candidate, RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { RigDraft } from '../../shared/rig.ts'
import type { ReplaySpeed, RunState } from '../../shared/run.ts'
import type { SessionSummary } from '../../shared/session.ts'
import { PLATFORM_LABELS, streamLabel } from '../display/labels.ts'
import { operator } from '../display/preferences.ts'
import { call } from './connection.ts'
import { blankRig, draftOf, isSameRig } from './rigs.ts'
import { go } from './route.ts'
import { startRun } from './run.ts'

const PRACTICE_SERIAL = 'SIMULATED'
const PRACTICE_RADARS = ['front_left', 'front_right', 'rear_left', 'rear_right']
const PRACTICE_TOLERANCES = { rotationDeg: 1, translationM: 0.015, timeOffsetS: 0.005 }

const blankSetup = () => ({
  mode: 'calibrate' as RunState['mode'],
  rig: blankRig(),
  reference: undefined as ReferenceChoice | undefined,
  sourceKind: 'recording' as Exclude<SourceChoice['kind'], 'session'>,
  recording: undefined as RecordingRequest | undefined,
  /** How the last unit's recording was read, apart from its files and its layout. */
  readAs: {} as RecordingRequest,
  /** What was chosen where the recording has several: one or all of its radars, and one IMU. */
  radars: [] as Candidate[],
  imus: [] as Candidate[],
  speed: 'at-once' as ReplaySpeed,
  live: undefined as LiveRequest | undefined,
  /** The radar's topic, where it is one of several. */
  liveRadar: undefined as string | undefined,
  knockDeg: 0,
  autoFinish: true,
  notes: '',
})
export type Setup = ReturnType<typeof blankSetup>

/** What the steps before a run have settled so far. */
export const setup = reactive(blankSetup())
/** Goes up when the setup starts afresh, so that its forms do too. */
export const setupNumber = ref(0)

/** Without a rig, it offers the real one that was used last. */
export async function beginSetup(choices: Partial<Setup>, step: 'rig' | 'source' = 'rig'): Promise<void> {
  const rigs = choices.rig ? [] : await call('rig.list', {}).catch(() => [])
  const practice = rigs.filter(({ serial }) => serial === PRACTICE_SERIAL).map(({ name }) => name)
  const usable = rigs.filter(({ name }) => !practice.includes(name))
  const rig = choices.rig ?? usable[0] ?? (choices.mode === 'verify' ? rigs[0] : undefined) ?? blankRig()
  const sourceKind = rig.serial === PRACTICE_SERIAL ? 'practice' : rig.live ? 'live' : 'recording'
  Object.assign(setup, blankSetup(), { sourceKind }, choices, { rig: draftOf(rig) })
  setupNumber.value++
  go(`#/new/${step}`)
}

/** Live sensors and the practice rig start at once; a recording has yet to be chosen. */
export async function beginNextUnit(
  rig: RigDraft,
  last: SessionSummary | null,
  options: CallOptions,
): Promise<void> {
  const sourceKind = last?.origin.kind ?? (rig.live ? 'live' : 'recording')
  const {
    speed,
    autoFinish,
    radars,
    imus,
    recording = {},
  } = setup.rig.id === last?.rig.id ? setup : blankSetup()
  const { stamps, triggerTopic, radarConfig, messageDefinition } = recording
  const readAs = { stamps, triggerTopic, radarConfig, messageDefinition }
  const liveRadar = (sourceKind === 'live' && !last?.radars && last?.chosenRadar) || undefined
  const saved = await call('rig.save', draftOf(rig))
  const choices = {
    rig: saved,
    sourceKind,
    speed,
    autoFinish,
    radars,
    imus,
    readAs,
    live: saved.live,
    liveRadar,
  }
  if (sourceKind === 'recording' || (sourceKind === 'live' && !saved.live))
    return beginSetup(choices, 'source')
  Object.assign(setup, blankSetup(), choices)
  await startSetup(options)
}

export async function startPractice(platform: Platform, hasSeveral = false): Promise<void> {
  const name = `Practice ${PLATFORM_LABELS[platform].noun}${hasSeveral ? ' with four radars' : ''}`
  const known = (await call('rig.list', {})).find((rig) => isSameRig(rig, { name, serial: PRACTICE_SERIAL }))
  // Held in the hand, it would meet the usual tolerances before a second instruction had been seen.
  const tolerances = platform === 'handheld' ? PRACTICE_TOLERANCES : DEFAULT_TOLERANCES
  const rig = { ...draftOf(known ?? { ...blankRig(), tolerances }), name, serial: PRACTICE_SERIAL, platform }
  if (hasSeveral) rig.radars ??= PRACTICE_RADARS.map((radar) => ({ name: radar }))
  Object.assign(setup, blankSetup(), { rig, sourceKind: 'practice' })
  await startSetup()
}

const onlyRadar = (): Candidate | undefined => (setup.radars.length === 1 ? setup.radars[0] : undefined)

/** The recording with the chosen IMU, and one of its radars or all. */
export const recordingRequest = (radar = onlyRadar()): RecordingRequest => ({
  ...setup.recording,
  ...setup.imus[0]?.select,
  ...(radar?.select ?? (setup.radars.length > 1 && { eachRadar: true })),
})

function sourceChoice(): SourceChoice {
  if (setup.sourceKind === 'practice') return { kind: 'practice', knockDeg: setup.knockDeg }
  if (setup.sourceKind === 'live' && setup.live)
    return { kind: 'live', request: setup.live, chosenRadar: setup.liveRadar }
  const radar = onlyRadar()
  return {
    kind: 'recording',
    request: recordingRequest(),
    speed: setup.speed,
    chosenRadar: radar && streamLabel(radar),
  }
}

export async function startSetup(options?: CallOptions): Promise<void> {
  const request = {
    rig: draftOf(setup.rig),
    source: sourceChoice(),
    reference: setup.mode === 'verify' ? setup.reference : undefined,
    autoFinish: setup.autoFinish,
    operator: operator.value,
    notes: setup.notes,
  }
  await startRun(request, options)
}
