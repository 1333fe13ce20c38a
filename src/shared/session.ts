import type { Acceptance, Drawing } from './acceptance.ts'
import type { Turns } from './axes.ts'
import type { Mount } from './calibration/Mount.ts'
import type { Calibration, MountEstimate, Verdict } from './calibration/result.ts'
import type { CalibrationSettings, Platform } from './calibration/settings.ts'
import type { MountChange, ReferenceMount, Verification } from './calibration/Verification.ts'
import type { SourceOrigin } from './origin.ts'
import type { RadarPlace } from './RadarPlace.ts'
import type { HistoryPoint } from './run.ts'

/** The calibration that a verify run checks. */
export interface Reference {
  /** The file or session it came from. */
  label: string
  mount: ReferenceMount
  /** To be shown: what had to be assumed in reading it, or that it did not pass. */
  notes: string[]
  /** Of a file for ROS that was read with no data at hand: it has yet to be turned to their axes. */
  forRos?: Partial<Turns>
}

export interface SessionSummary {
  id: number
  rig: { id: number; name: string; serial: string; platform: Platform; model?: string }
  operator: string
  notes: string
  /** ISO 8601; see `isDatedByProcessing`. A re-run keeps the time of the original. */
  recordedAt: string
  durationS: number
  /** `interrupted`: its process ended before the result. `session.finish` completes it. */
  state: 'recording' | 'interrupted' | 'finished'
  mode: 'calibrate' | 'verify'
  origin: SourceOrigin
  /** The radar that was chosen, where the source had several. */
  chosenRadar: string | null
  rerunOf: number | null
  /** Among several radars the worst, like `outcome`. */
  verdict: Verdict | null
  outcome: Verification['outcome'] | null
  /** Only where several were calibrated together. */
  radars?: RadarSummary[]
  /** Set where all else is of this one of `radars` alone; see `byRadar`. */
  radar?: number
}

export interface RadarSummary extends Pick<SessionSummary, 'verdict' | 'outcome'> {
  name: string
}

export interface RadarOverview extends RadarSummary {
  place: RadarPlace | null
  acceptance: Acceptance['outcome'] | null
}

/** Of several radars, it shows one. */
export interface Session extends SessionSummary {
  radars?: RadarOverview[]
  /** Of all radars, where there are several. */
  jointSettings?: CalibrationSettings
  settings: CalibrationSettings
  /** Null until finished. The trajectory is thinned for display; exports have all of it. */
  calibration: Calibration | null
  /** Thinned; `session.frame` has every moment. */
  history: readonly HistoryPoint[]
  reference: Reference | null
  verification: Verification | null
  drawing: Drawing | null
  acceptance: Acceptance | null
  /** From the drawing, or else from the guess. What that leaves out has no difference. */
  fromNominal: Partial<MountChange> | null
  /** From this rig's last result that passed. Simulated and real results are never mixed. */
  fromPrevious: { session: SessionSummary; comparison: Verification } | null
  /** A practice rig's true mount. */
  truth: { mount: Mount; error: MountChange | null } | null
  /** Set when the result could not be stored: it can be exported until the app closes. */
  storageProblem: string | null
}

export interface Comparison {
  a: { session: SessionSummary; estimate: MountEstimate }
  b: { session: SessionSummary; estimate: MountEstimate }
  /** b less a. */
  comparison: Verification
  /** For each radar that two sessions of several have in common. The above is then the one that agrees least. */
  radars?: Comparison[]
}

/** One radar's results over time, oldest first. Simulated results form a series of their own. */
export interface DriftSeries {
  chosenRadar: string | null
  simulated: boolean
  /** Changes count from the first result that passed. Runs that failed are left out. */
  points: { session: SessionSummary; estimate: MountEstimate; change: MountChange }[]
}

/** A recording whose stamps are no dates has only the time at which it was processed. */
export const isDatedByProcessing = ({ kind, recordedAt }: SourceOrigin): boolean =>
  kind === 'recording' && recordedAt === undefined
