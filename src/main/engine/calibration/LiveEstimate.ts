import { isSettled, statusesOf } from '../../../shared/calibration/estimate.ts'
import { settingsByRadar, type CalibrationSettings } from '../../../shared/calibration/settings.ts'
import { range } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { SensorData, SensorEvent } from '../samples.ts'
import { checkpointsOf, RUN_UP_S, type Checkpoint } from './Checkpoint.ts'
import { LiveRadar } from './LiveRadar.ts'
import type { SampleLog } from './SampleLog.ts'
import type { Snapshot } from './Snapshot.ts'

/** Runs `checkpointsOf` somewhere else, such as on another thread. */
export type Assessor = (data: SensorData, settings: CalibrationSettings) => Promise<Checkpoint[]>

/** Assessments look this far back, which bounds the time that each takes. */
const LOOK_BACK_S = 240
/** The wait between assessments, as a share of the data in them; so their total cost is linear in length. */
const USUAL_WAIT = 0.25
const EAGER_WAIT = 0.08
const MIN_WAIT_S = 1
/** Where nobody acts on the view, every assessment only delays the result. */
const SPARING = { wait: 0.45, leastS: 4 }

/**
 * The filter drives the view from scan to scan. Now and then the buffered data are assessed in full, which
 * gives it a better start and says how far its covariance can be believed, and whether the run would pass.
 */
export class LiveEstimate {
  readonly #log: SampleLog
  readonly #assessor: Assessor | undefined
  #settings: CalibrationSettings
  #radars: LiveRadar[] = []
  /** The settings of the latest assessment, and of the one that the view shows. */
  #assessed: { atS: number; settings: CalibrationSettings | null } = { atS: 0, settings: null }
  #shown: CalibrationSettings | null = null
  /** For each radar, whether the latest assessment failed it. */
  #hasFailed: boolean[] = []
  #isAssessing = false
  #failure: Error | null = null

  constructor(log: SampleLog, settings: CalibrationSettings, assessor?: Assessor) {
    this.#log = log
    this.#settings = settings
    this.#assessor = assessor
    if (assessor) this.#adopt(checkpointsOf(log.data(0), settings), settings, log.elapsedS)
  }

  configure(settings: CalibrationSettings): void {
    this.#settings = settings
  }

  push(event: SensorEvent): void {
    if (event.kind === 'scan') this.#radars[event.radar ?? 0]?.push(event)
    else for (const radar of this.#radars) radar.push(event)
  }

  snapshots(isSparing = false): Snapshot[] {
    if (this.#failure) throw this.#failure
    const before = this.#view()
    if (this.#isAssessing || !this.#isDue(before, isSparing)) return before
    const [settings, atS] = [this.#settings, this.#log.elapsedS]
    this.#assessed = { atS, settings }
    const data = this.#log.data(LOOK_BACK_S)
    if (!this.#assessor) {
      this.#adopt(checkpointsOf(data, settings), settings, atS)
      return this.#view()
    }
    this.#isAssessing = true
    void this.#assessor(data, settings)
      .then((checkpoints) => this.#adopt(checkpoints, settings, atS))
      .catch((error: unknown) => (this.#failure = error instanceof Error ? error : new Error(String(error))))
      .finally(() => (this.#isAssessing = false))
    return before
  }

  /** A verdict under other settings is none under these. */
  #view(): Snapshot[] {
    const views = this.#radars.map((radar) => radar.view(this.#log.elapsedS))
    return this.#shown === this.#settings ? views : views.map((view) => ({ ...view, verdict: 'incomplete' }))
  }

  #isDue(views: readonly Snapshot[], isSparing: boolean): boolean {
    if (this.#assessed.settings !== this.#settings) return true
    const { elapsedS } = this.#log
    const isAfter = (share: number, leastS: number): boolean =>
      elapsedS >= this.#assessed.atS + Math.max(leastS, share * Math.min(elapsedS, LOOK_BACK_S))
    if (isSparing) return isAfter(SPARING.wait, SPARING.leastS)
    const open = views.filter(({ verdict }) => verdict === 'incomplete')
    const mayPass = open.length > 0 && open.every(({ estimate }) => statusesOf(estimate).every(isSettled))
    const wait = mayPass || views.every(({ started }) => !started) ? EAGER_WAIT : USUAL_WAIT
    return isAfter(wait, MIN_WAIT_S)
  }

  #adopt(checkpoints: readonly Checkpoint[], settings: CalibrationSettings, atS: number): void {
    const { imu, scans } = this.#log.data(this.#log.elapsedS - atS + 2 * RUN_UP_S)
    const samples = range(imu.timeS.length).map((i): SensorEvent => ({
      kind: 'imu',
      timeS: imu.timeS[i]!,
      gyroRadS: vec3.at(imu.gyroRadS, 3 * i),
      accelMps2: vec3.at(imu.accelMps2, 3 * i),
    }))
    this.#radars = checkpoints.map((assessed, i) => {
      const next = this.#hasFailed[i] ? assessed : pardoned(assessed)
      // A long pause pushes the motion out of the window; what it showed still holds.
      const shown = this.#shown === settings ? this.#radars[i] : undefined
      if (
        shown &&
        atS > LOOK_BACK_S &&
        next.result.verdict !== 'fail' &&
        settledCount(next) < settledCount(shown.checkpoint)
      )
        return shown
      const radar = new LiveRadar(next, settingsByRadar(settings)[i]!)
      for (const event of [...scans.filter(({ radar = 0 }) => radar === i), ...samples]) radar.push(event)
      return radar
    })
    this.#shown = settings
    this.#hasFailed = checkpoints.map(({ result }) => result.verdict === 'fail')
  }
}

/** What a search that went astray on a short stretch can also end in. */
const MAY_BE_CHANCE = ['model-misfit', 'doppler-sign', 'doppler-scale']

/** The view blames the rig for those only when the next assessment, on more data, fails it too. */
function pardoned(checkpoint: Checkpoint): Checkpoint {
  const { result } = checkpoint
  const findings = result.findings.filter(
    ({ code, severity }) => severity !== 'error' || !MAY_BE_CHANCE.includes(code),
  )
  if (result.verdict !== 'fail' || findings.some(({ severity }) => severity === 'error')) return checkpoint
  return { ...checkpoint, isPardoned: true, result: { ...result, verdict: 'incomplete', findings } }
}

const settledCount = ({ result }: Checkpoint): number => statusesOf(result).filter(isSettled).length
