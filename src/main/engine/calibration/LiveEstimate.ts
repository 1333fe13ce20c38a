import { Matrix } from 'ml-matrix'
import * as mat3 from '../math/mat3.ts'
import { range } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import { inlierGateMps } from '../radar/egoVelocity.ts'
import { sweepOf } from '../radar/Sweep.ts'
import { POINT_STRIDE, pointCount, type RadarScan, type SensorEvent } from '../samples.ts'
import { assess, guessedMount } from './assess.ts'
import { estimateOf, isSettled, mountOf, sigmasOf, statusesOf } from './estimate.ts'
import { FilterRun } from './FilterRun.ts'
import { FILTER_REACH, setupFromGuess } from './filterSetup.ts'
import { withGiven } from './given.ts'
import type { CalibrationResult } from './result.ts'
import type { SampleLog } from './SampleLog.ts'
import { toleranceByAxis, type CalibrationSettings } from './settings.ts'
import type { Snapshot } from './Snapshot.ts'
import { scaleVariances, sigmasFrom, statusesFrom } from './verdict/uncertainty.ts'

/** Assessments look this far back, which bounds the time that each takes. */
const LOOK_BACK_S = 240
/** The wait between assessments, as a share of the data in them; so their total cost is linear in length. */
const USUAL_WAIT = 0.25
const EAGER_WAIT = 0.08
const MIN_WAIT_S = 1

interface Checkpoint {
  result: CalibrationResult
  filter: FilterRun | null
  /** The filter's covariance at the time. */
  filterCovariance: Float64Array | null
}

/**
 * The filter drives the view from scan to scan. Now and then the buffered data are assessed in full, which
 * gives it a better start and says how far its covariance can be believed, and whether the run would pass.
 */
export class LiveEstimate {
  readonly #log: SampleLog
  readonly #settings: CalibrationSettings
  #checkpoint: Checkpoint
  #assessedS: number
  #newestScan: RadarScan | null = null
  #dopplerStepMps = 0

  constructor(log: SampleLog, settings: CalibrationSettings) {
    this.#log = log
    this.#settings = settings
    this.#assessedS = log.elapsedS
    this.#checkpoint = this.#assess()
  }

  push(event: SensorEvent): void {
    this.#checkpoint.filter?.push(event)
    if (event.kind === 'scan') this.#newestScan = event
  }

  snapshot(): Snapshot {
    const snapshot = this.#view()
    const { elapsedS } = this.#log
    const mayPass = snapshot.verdict === 'incomplete' && statusesOf(snapshot.estimate).every(isSettled)
    const wait = mayPass || !snapshot.started ? EAGER_WAIT : USUAL_WAIT
    if (elapsedS < this.#assessedS + Math.max(MIN_WAIT_S, wait * Math.min(elapsedS, LOOK_BACK_S)))
      return snapshot

    this.#assessedS = elapsedS
    const next = this.#assess()
    // A long pause pushes the motion out of the window; what it showed still holds.
    const isStale =
      elapsedS > LOOK_BACK_S &&
      next.result.verdict !== 'fail' &&
      settledCount(next) < settledCount(this.#checkpoint)
    if (!isStale) this.#checkpoint = next
    return this.#view()
  }

  #assess(): Checkpoint {
    const { result, diagnosis, filter: fitted } = assess(this.#log.data(LOOK_BACK_S), this.#settings)
    const { imu, radar } = diagnosis
    this.#dopplerStepMps = radar?.scale.stepMps ?? 0
    let filter = fitted
    if (!filter && imu && radar && this.#settings.guess?.xyzw && result.verdict !== 'fail') {
      const setup = setupFromGuess(imu, radar, guessedMount(this.#settings))
      filter = new FilterRun({ ...setup, imu, radar, dopplerScale: 1, matcher: this.#settings.matcher })
    }
    return { result, filter, filterCovariance: fitted?.estimate().mountCovariance ?? null }
  }

  #view(): Snapshot {
    const { result, filter, filterCovariance } = this.#checkpoint
    const now = filter?.estimate()
    const statuses = statusesOf(result)
    const those = (status: string): number[] => range(7).filter((i) => statuses[i] === status)

    // Sigma shrinks as the filter's does, but not where the filter was only holding a direction.
    const shrinking = sigmasOf(result).map((sigma, i) => {
      const before = filterCovariance?.[8 * i] ?? 0
      const isFollowed = now && before > 0 && sigma < FILTER_REACH[i]! && statuses[i] !== 'given'
      return isFollowed ? Math.min(1, Math.max(0.5, now.mountCovariance[8 * i]! / before)) || 1 : 1
    })
    const covariance = scaleVariances(Matrix.from1DArray(7, 7, result.covariance), shrinking)
    const sigmas = sigmasFrom(covariance)
    const basis = {
      tolerances: toleranceByAxis(result.tolerances),
      unobserved: those('unobservable'),
      given: those('given'),
    }
    const mount = now && filterCovariance ? withGiven(now.mount, this.#settings.given) : mountOf(result)
    const report = filter?.latest
    return {
      elapsedS: this.#log.elapsedS,
      started: filterCovariance !== null,
      estimate: estimateOf(mount, sigmas, result.verdict === 'fail' ? statuses : statusesFrom(sigmas, basis)),
      covariance: covariance.to1DArray(),
      verdict: result.verdict,
      findings: result.findings,
      motion:
        now && report
          ? {
              pose: report.pose,
              velocityMps: mat3.applyTransposed(now.state.attitude, now.state.velocityMps),
              up: mat3.applyTransposed(now.state.attitude, [0, 0, 1]),
            }
          : null,
      scan: report
        ? { points: report.scan.points, inliers: report.inliers, velocityRadarMps: report.velocityRadarMps }
        : this.#newestScan && unaided(this.#newestScan, this.#dopplerStepMps),
    }
  }
}

const settledCount = ({ result }: Checkpoint): number => statusesOf(result).filter(isSettled).length

/** Before the filter runs, a scan is judged by its own points. */
function unaided(scan: RadarScan, dopplerStepMps: number): Snapshot['scan'] {
  const { points } = scan
  const velocityRadarMps = sweepOf(scan, dopplerStepMps).ego?.velocityMps ?? null
  const u = velocityRadarMps ?? vec3.ZERO
  const inliers = Uint8Array.from(range(pointCount(scan)), (i) => {
    const missMps =
      points[i * POINT_STRIDE + 3]! + vec3.dot(vec3.normalize(vec3.at(points, i * POINT_STRIDE)), u)
    return Number(Math.abs(missMps) < inlierGateMps(vec3.norm(u), dopplerStepMps))
  })
  return { points, inliers, velocityRadarMps }
}
