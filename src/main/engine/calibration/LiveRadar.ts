import { Matrix } from 'ml-matrix'
import { AXES } from '../../../shared/calibration/axes.ts'
import { estimateOf, mountOf, sigmasOf, statusesOf } from '../../../shared/calibration/estimate.ts'
import { toleranceByAxis, type CalibrationSettings } from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { clamp, range } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { correctSample, correctScan } from '../diagnosis/corrections.ts'
import { inlierGateMps } from '../radar/egoVelocity.ts'
import { sweepOf } from '../radar/Sweep.ts'
import { POINT_STRIDE, pointCount, type RadarScan, type SensorEvent } from '../samples.ts'
import type { Checkpoint } from './Checkpoint.ts'
import { FilterRun } from './FilterRun.ts'
import { FILTER_REACH } from './filterSetup.ts'
import { withGiven } from './given.ts'
import type { Snapshot } from './Snapshot.ts'
import { scaleVariances, sigmasFrom, statusesFrom } from './verdict/uncertainty.ts'

/** The filter knows nothing of lasting errors, so it may take only this share off a variance. */
const MOST_SHRINKING = 0.7

/** One radar between two assessments: its latest checkpoint, and the filter that goes on from there. */
export class LiveRadar {
  readonly checkpoint: Checkpoint
  readonly #settings: CalibrationSettings
  readonly #filter: FilterRun | null
  #newestScan: RadarScan | null = null

  constructor(checkpoint: Checkpoint, settings: CalibrationSettings) {
    this.checkpoint = checkpoint
    this.#settings = settings
    this.#filter = checkpoint.onward && new FilterRun({ ...checkpoint.onward, matcher: settings.matcher })
  }

  /** Takes an event as recorded, and puts it right as the assessed ones were. */
  push(event: SensorEvent): void {
    const { onward } = this.checkpoint
    if (event.kind === 'scan') this.#newestScan = event
    if (onward)
      this.#filter?.push(
        event.kind === 'scan' ? correctScan(onward.radar, event) : correctSample(onward.imu, event),
      )
  }

  view(elapsedS: number): Snapshot {
    const { result, onward, dopplerStepMps, isPardoned } = this.checkpoint
    const filter = this.#filter
    const filterCovariance = onward?.flaws ? onward.start.mountCovariance : null
    const now = filter?.estimate()
    const statuses = statusesOf(result)
    const those = (status: string): number[] => range(7).filter((i) => statuses[i] === status)

    // Sigma shrinks as the filter's does, but not where the filter was only holding a direction.
    const shrinking = sigmasOf(result).map((sigma, i) => {
      const before = filterCovariance?.[8 * i] ?? 0
      const isFollowed = now && before > 0 && sigma < FILTER_REACH[i]! && statuses[i] !== 'given'
      if (!isFollowed) return 1
      // The filter knows nothing of the sensors' flaws, so their share of the variance stays.
      const { 'radar-flaws': ofRadar = 0, 'imu-flaws': ofImu = 0 } = result.budget?.[AXES[i]!] ?? {}
      const gain = 1 - (clamp(now.mountCovariance[8 * i]! / before, MOST_SHRINKING, 1) || 1)
      return 1 - gain * (1 - ofRadar - ofImu)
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
      elapsedS,
      started: filterCovariance !== null,
      estimate: estimateOf(
        mount,
        sigmas,
        result.verdict === 'fail' || isPardoned ? statuses : statusesFrom(sigmas, basis),
      ),
      covariance: covariance.to1DArray(),
      vehicle: result.vehicle,
      sensors: result.sensors,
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
        : this.#newestScan && unaided(this.#newestScan, dopplerStepMps),
    }
  }
}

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
