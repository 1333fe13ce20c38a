import type { Finding } from './calibration/Finding.ts'
import type { Inspection } from './calibration/Inspection.ts'
import type { MountEstimate, TrajectoryPose, Verdict } from './calibration/result.ts'
import type { CalibrationSettings } from './calibration/settings.ts'
import type { Verification } from './calibration/Verification.ts'
import type { Vec3 } from './math/vec3.ts'
import type { Guidance } from './motion/Guidance.ts'
import type { LinkState, SourceOrigin } from './origin.ts'
import type { RadarPlace } from './RadarPlace.ts'
import type { Rig } from './rig.ts'

/** One moment of the estimate history, for the plots against time. */
export interface HistoryPoint {
  elapsedS: number
  /** Whether the data have given a first estimate; until then `estimate` is the guess or the prior. */
  started: boolean
  estimate: MountEstimate
  verdict: Verdict
  /** Of the IMU, in a world frame with z up; null until the filter runs. */
  pose: TrajectoryPose | null
}

/** A scan for display, thinned to a few hundred points. */
export interface ScanView {
  /** x, y, z in the radar frame (m), Doppler (m/s), and 1 if the point fits a static world or else 0. */
  points: [number, number, number, number, number][]
  /** Before thinning. */
  total: number
  velocityRadarMps: Vec3 | null
}

/** All that the Move step shows of one moment, live or under the scrubber. */
export interface Frame extends HistoryPoint {
  findings: Finding[]
  scan: ScanView | null
  /** The direction against gravity, in the IMU frame. */
  up: Vec3 | null
  /** Among several radars, once this one has an estimate. */
  place?: RadarPlace
}

/** A multiple of real time, or as fast as the machine allows. */
export type ReplaySpeed = number | 'at-once'

/** What changes seldom. There is one run at a time, and it outlives the page that started it. */
export interface RunState {
  /** The session it is recorded into. */
  sessionId: number
  /**
   * Live and practice runs wait in `check` for `run.proceed`; replays begin in `move`. The last three are
   * final: open the session after `finished`; after `failed` it is kept as interrupted if it holds any data.
   */
  phase: 'check' | 'move' | 'finishing' | 'finished' | 'failed' | 'discarded'
  mode: 'calibrate' | 'verify'
  rig: Rig
  settings: CalibrationSettings
  origin: SourceOrigin
  /** Null unless it is a replay. */
  speed: ReplaySpeed | null
  links: LinkState[]
  /** Set while samples cannot be written. The run goes on, and they are kept in memory until they can. */
  storageProblem: string | null
  /** Why it `failed`. */
  error: string | null
}

export type RadarUpdate = Pick<RunUpdate, 'frame' | 'historyAdded' | 'inspection' | 'verification'>

/** Sent up to ten times a second, and of bounded size however long the run. */
export interface RunUpdate {
  sessionId: number
  frame: Frame
  /** What the history has gained since the last update. Keep it in a `History`. */
  historyAdded: HistoryPoint[]
  /** Through a replay, from 0 to 1. */
  progress: number | null
  /** In the `check` phase; renewed about once a second. */
  inspection: Inspection | null
  /** In the `move` phase of a live or practice run. */
  guidance: Guidance | null
  /** In verify mode, as things stand. Among several radars it is open until all of theirs are known. */
  verification: Verification | null
  /** Wall-clock time (ms since 1970) at which the newest sample in `frame` reached the service. */
  arrivedAtMs: number
  /** Only where there are several. `frame`, `historyAdded` and `inspection` above are then the first one's. */
  radars?: RadarUpdate[]
}
