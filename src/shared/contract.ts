import type { z } from 'zod'
import type { Inspection } from './calibration/Inspection.ts'
import type { GivenValues } from './calibration/settings.ts'
import type { UpdatePreview } from './exporting.ts'
import type { Fleet } from './fleet.ts'
import type { SerialPortInfo } from './liveSchema.ts'
import type { SourceOrigin } from './origin.ts'
import type { RecordingRequest, RecordingSurvey } from './RecordingRequest.ts'
import type { REQUESTS } from './requests.ts'
import type { ListedRig, Model, Rig } from './rig.ts'
import type { Frame, HistoryPoint, RunState, RunUpdate } from './run.ts'
import type { Comparison, DriftSeries, Reference, Session, SessionSummary } from './session.ts'

export type Method = keyof typeof REQUESTS
export type Args<M extends Method> = z.infer<(typeof REQUESTS)[M]>
export type SourceChoice = Args<'run.start'>['source']
export type ReferenceChoice = Args<'reference.read'>
export type FileChoice = Extract<ReferenceChoice, { kind: 'file' }>

/** What each request answers. Those marked "long" report progress and can be cancelled. */
export interface Results {
  'app.info': AppInfo

  /** Last used first. */
  'rig.list': ListedRig[]
  'rig.save': Rig
  /** Refused while the rig has sessions. */
  'rig.delete': null
  'rig.drift': DriftSeries[]
  'model.list': Model[]
  'fleet.list': Fleet[]
  /** As CSV: every fleet, or those of one model or rig name. */
  'fleet.export': Saved

  /** Electron's dialog; empty if it was cancelled. A served page uses `files.list`. */
  'files.choose': string[]
  /** A folder of the serving machine; by default the one it was started in. */
  'files.list': FolderListing
  /** For a served page; use `Client.upload`. */
  'upload.begin': { uploadId: string; folder: string }
  'upload.append': string
  'upload.discard': null

  /** What chosen or dropped paths are: one recording, or an IMU's file and a radar's in any order. */
  'recording.identify': RecordingRequest
  /** Long. Go on with the returned request: it has the rig's remembered layout, if that was needed and fits. */
  'recording.survey': { survey: RecordingSurvey; request: RecordingRequest; usedRememberedLayout: boolean }
  /** Long. The Check step of a recording. */
  'recording.inspect': { inspection: Inspection; origin: SourceOrigin; byRadar: Inspection[] }
  /** May be empty where ports cannot be listed: let the user type a path. */
  'live.ports': SerialPortInfo[]
  'live.topics': RecordingSurvey
  'reference.read': Reference

  /** Long, while the source opens. Saves the rig. Refused while another run is going. `run.state` and `run.update` events follow. */
  'run.start': RunState
  /** For a page that has just loaded; null unless a run is going. */
  'run.current': {
    state: RunState
    update: RunUpdate | null
    history: readonly HistoryPoint[]
    historyByRadar: (readonly HistoryPoint[])[]
  } | null
  /** From Check to Move. */
  'run.proceed': null
  'run.speed': null
  /** Tape measurements, added to those that the run and its rig have. */
  'run.measure': null
  /** What the simulated operator's tape reads for the measurements now asked for. */
  'run.practiceTape': GivenValues
  /** Makes the result from the data so far. It answers at once; the phase becomes `finishing`. */
  'run.finish': null
  /** Stops the run and deletes its session. */
  'run.discard': null

  /** Newest first. Each word of `search` must be found in the rig, operator, notes, source, date, state or verdict. */
  'session.list': { sessions: SessionSummary[]; total: number }
  /** Of several radars: the one asked for, or else the one that needs most attention. */
  'session.get': Session
  /** The moment at or just before `elapsedS`, for the scrubber. */
  'session.frame': Frame | null
  'session.annotate': null
  /** Long. Gives an interrupted session its result. */
  'session.finish': Session
  /** Long. Adds tape measurements to a session and its rig, and makes the result again in place. */
  'session.measure': Session
  'session.compare': Comparison
  /** Ask the user first. */
  'session.delete': null
  'session.export': Saved
  /** `alreadyHere`: it was here before, and nothing was added. */
  'session.import': { session: SessionSummary; alreadyHere: boolean }

  /** With `needsConfirmation`, ask before copying or saving. */
  'export.preview': { text: string; fileName: string; warnings: string[]; needsConfirmation: boolean }
  /** Refuses a result that did not pass unless `confirmed`. */
  'export.save': Saved
  /** What would change in the user's own file. An upload is not changed, but comes back as a download. */
  'update.preview': UpdatePreview & { isUpload: boolean }
  /** Makes the change whose `digest` was shown. Refuses a result that did not pass unless `confirmed`. */
  'update.apply': Saved
}

export interface Events {
  'run.state': RunState
  'run.update': RunUpdate
  /** Rigs or sessions have changed: fetch lists again. */
  'sessions.changed': null
  /** From Electron's menu. */
  menu: MenuCommand
  /** The desktop was asked to open these recordings. */
  open: string[]
}

export type MenuCommand =
  | 'new-run'
  | 'practice'
  | 'open-recording'
  | 'verify'
  | 'sessions'
  | 'import-session'
  | 'help'

export interface AppInfo {
  version: string
  door: 'desktop' | 'served'
  /** Where sessions are stored. */
  home: string
  /** Why sessions cannot be opened, if so. */
  storageProblem: string | null
}

/** The desktop asks where to save. A served page must follow `url` (relative to it) as a download link. */
export type Saved =
  /** `backup` is where the file that was there is kept. */
  | { kind: 'saved'; path: string; backup?: string }
  /** Nothing was saved: the user would rather update that file. */
  | { kind: 'update'; path: string }
  | { kind: 'download'; url: string; fileName: string }
  | { kind: 'cancelled' }

export interface FolderListing {
  folder: string
  parent: string | null
  /** Folders first; hidden entries are left out. */
  entries: { name: string; path: string; isFolder: boolean; bytes: number }[]
  /** Entries beyond the first few thousand. */
  omitted: number
  places: { name: string; path: string }[]
}
