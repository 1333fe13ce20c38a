import * as mat3 from '../../../shared/math/mat3.ts'
import { toQuaternion } from '../../../shared/math/rotation.ts'
import * as so3 from '../../../shared/math/so3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { LeapGuard } from '../LeapGuard.ts'
import { MATCHER_BY_NAME } from '../radar/matching/matchers.ts'
import { pointCount, type ImuSample, type RadarScan, type SensorEvent } from '../samples.ts'
import { CloneWindow } from './CloneWindow.ts'
import { DopplerScan } from './DopplerScan.ts'
import type { Filter, VelocityPrediction } from './Filter.ts'
import { ImuQueue, SMOOTHING_S } from './ImuQueue.ts'
import { ImuStep } from './Propagation.ts'
import { consensus, selectStatic, type Selection } from './staticPoints.ts'
import type { FilterEstimate, FilterNoise, FilterStart, ScanReport } from './tracking.ts'
import { VARIANTS, type Variant } from './variants.ts'

/** How much of one sensor is held while the other is silent: over an hour at usual rates. */
const MAX_WAITING_SAMPLES = 2 ** 20
const MAX_WAITING_SCANS = 2 ** 16
/** A correction of the offset can put the next scan in the past; this far back it is still used. */
const MAX_LATENESS_S = 0.05
/** After this long on the IMU alone, velocity and position are not worth correcting. */
const MAX_COAST_S = 5
/** So many scans that contradict the prediction mean that the filter is lost, not the radar fooled. */
const MAX_DOUBT = 8
/** On starting afresh. An attitude levelled in motion takes the rig's acceleration for gravity. */
const FRESH_SIGMA = { attitudeRad: 0.1, levelledRad: 0.4, velocityMps: 2 }
const DEFAULT_CLONES = 5

export interface TrackerOptions {
  start: FilterStart
  noise: FilterNoise
  /** None unless given. */
  matcher?: keyof typeof MATCHER_BY_NAME
  /** How many past poses the range update keeps; each scan is matched with the oldest. */
  clones?: number
  /** The EqF unless given. */
  variant?: Variant
  /** Called in order for each scan used. Scans before the start, or outside the IMU's data, are not. */
  onScan?: (report: ScanReport) => void
}

/**
 * Runs the filter on the two sensors' streams. Each scan is applied at its own time plus the estimated offset,
 * once the IMU has got there, so the result does not depend on how the streams are interleaved.
 */
export class Tracker {
  readonly filter: Filter
  readonly #options: TrackerOptions
  readonly #imu: ImuQueue
  readonly #imuGuard: LeapGuard<ImuSample>
  readonly #scanGuard: LeapGuard<RadarScan>
  readonly #scans: RadarScan[] = []
  #nextScan = 0
  #newestScanS = -Infinity
  readonly #step = new ImuStep()
  readonly #doppler: DopplerScan
  readonly #window: CloneWindow | null
  #lastFix: { timeS: number; positionM: Vec3 }
  #attitudeLost = false
  #doubt = 0

  constructor(options: TrackerOptions) {
    const { start, noise, variant = VARIANTS.eqf, matcher = 'none', clones = DEFAULT_CLONES } = options
    this.#options = options
    this.filter = variant.filter(start, noise)
    this.#imu = new ImuQueue(start.timeS, noise)
    this.#imuGuard = new LeapGuard(start.timeS, (sample) => this.#imu.push(sample))
    this.#scanGuard = new LeapGuard(start.timeS - start.mount.timeOffsetS, (scan) => this.#queueScan(scan))
    const pointNoise = variant.pointNoise(noise)
    this.#doppler = new DopplerScan(noise.dopplerMps, pointNoise)
    const match = MATCHER_BY_NAME[matcher]
    this.#window = match && new CloneWindow(this.filter, { clones, match, noise, pointNoise })
    this.#lastFix = { timeS: start.timeS, positionM: start.state.positionM }
  }

  push(event: SensorEvent): void {
    if (event.kind === 'imu') this.#imuGuard.push(event)
    else this.#scanGuard.push(event)
    this.#drain(SMOOTHING_S)
    if (this.#imu.waiting > MAX_WAITING_SAMPLES) this.#propagate((this.#imu.timeS + this.#imu.newestS) / 2)
  }

  /** At the end of the data: uses the scans that were waiting for a little more of the IMU. */
  flush(): void {
    this.#imuGuard.flush()
    this.#scanGuard.flush()
    this.#drain(0)
  }

  /** As of the last scan used. */
  estimate(): FilterEstimate {
    const { T, b } = this.filter.state
    return {
      timeS: this.#imu.timeS,
      state: { attitude: T.R, velocityMps: T.v, positionM: T.p, gyroBiasRadS: b[0], accelBiasMps2: b[1] },
      mount: this.filter.mount,
      mountCovariance: this.filter.mountCovariance(),
    }
  }

  #drain(marginS: number): void {
    while (this.#nextScan < this.#scans.length) {
      const timeS = this.#scans[this.#nextScan]!.timeS + this.filter.timeOffsetS
      if (Math.max(timeS, this.#imu.timeS) + marginS > this.#imu.newestS) return
      const scan = this.#takeScan()
      if (timeS < Math.max(this.#options.start.timeS, this.#imu.timeS - MAX_LATENESS_S)) continue
      this.#propagate(timeS)
      if (!this.#imu.blind) this.#update(scan, timeS - this.#imu.timeS)
    }
  }

  #queueScan(scan: RadarScan): void {
    if (scan.timeS <= this.#newestScanS) return
    this.#newestScanS = scan.timeS
    this.#scans.push(scan)
    if (this.#scans.length - this.#nextScan > MAX_WAITING_SCANS) this.#takeScan()
  }

  #takeScan(): RadarScan {
    const scan = this.#scans[this.#nextScan++]!
    if (2 * this.#nextScan >= this.#scans.length) {
      this.#scans.splice(0, this.#nextScan)
      this.#nextScan = 0
    }
    return scan
  }

  #propagate(untilS: number): void {
    while (this.#imu.timeS < untilS) {
      if (this.#imu.advance(untilS, this.#step)) this.filter.propagate(this.#step)
      else this.#attitudeLost = true
    }
  }

  #update(scan: RadarScan, leadS: number): void {
    const { filter } = this
    const { timeS } = this.#imu
    const doppler = this.#doppler.load(scan.points)
    let predicted = filter.predictVelocity(this.#imu.instant(), leadS)
    let selection = this.#select(predicted)
    const coasted = timeS - this.#lastFix.timeS > MAX_COAST_S
    const reacquired = doppler.count > 0 && (this.#attitudeLost || coasted || this.#doubt >= MAX_DOUBT)
    if (reacquired) {
      this.#reacquire(predicted, coasted)
      predicted = filter.predictVelocity(predicted.imu, leadS)
      selection = this.#select(predicted)
    }
    const chosen = selection.inliers
    let squares = 0
    for (let k = 0; k < chosen.length; k++) squares += doppler.residual(chosen[k]!, predicted.mean) ** 2
    if (chosen.length > 0) {
      if (!this.#options.variant?.rawBearings) doppler.refineBearings(chosen, selection.velocity)
      filter.updateDoppler(predicted, doppler, chosen)
      this.#lastFix = { timeS, positionM: filter.state.T.p }
    }
    if (!this.#window && !this.#options.onScan) return
    const places = chosen.map((i) => doppler.indices[i]!)
    const matches = this.#window?.update(scan, places, predicted.imu, timeS) ?? 0

    if (!this.#options.onScan) return
    const { T } = filter.state
    const inliers = new Uint8Array(pointCount(scan))
    for (const place of places) inliers[place] = 1
    this.#options.onScan({
      scan,
      inliers,
      velocityRadarMps: predicted.mean,
      residualRmsMps: Math.sqrt(squares / (chosen.length || 1)),
      pose: { timeS, positionM: T.p, xyzw: toQuaternion(T.R) },
      matches,
      reacquired,
    })
  }

  /** Picks the static points, and keeps count of how much the scans speak against the prediction. */
  #select(predicted: VelocityPrediction): Selection {
    const selection = selectStatic(this.#doppler, predicted)
    const { inliers, contradicted } = selection
    const share = inliers.length / this.#doppler.count
    if (contradicted) this.#doubt += 1
    else if (share < 0.25 && inliers.length < 4) this.#doubt += 0.25
    else if (share >= 0.5) this.#doubt = Math.max(0, this.#doubt - 1)
    return selection
  }

  /** Takes the velocity from the scan alone and, after a gap in the IMU, the vertical from the accelerometer. */
  #reacquire({ mean: expected, imu }: VelocityPrediction, coasted: boolean): void {
    const { T, b, L } = this.filter.state
    const R = this.#attitudeLost ? level(T.R, vec3.sub(imu.accel, b[1])) : T.R
    const guess = coasted ? vec3.ZERO : expected
    this.#doppler.weigh(vec3.ZERO)
    const { velocity } = consensus(this.#doppler, guess)
    const v = mat3.apply(R, vec3.sub(mat3.apply(L.R, velocity), vec3.cross(vec3.sub(imu.gyro, b[0]), L.p)))
    this.#window?.clear()
    const p = coasted ? this.#lastFix.positionM : T.p
    const { levelledRad, attitudeRad, velocityMps } = FRESH_SIGMA
    this.filter.reseat({ R, v, p }, this.#attitudeLost ? levelledRad : attitudeRad, velocityMps)
    this.#attitudeLost = false
    this.#doubt = 0
  }
}

/** The attitude nearest to R in which the specific force points up. */
function level(R: mat3.Mat3, force: Vec3): mat3.Mat3 {
  const [x, y, z] = mat3.apply(R, force)
  const off = Math.hypot(x, y)
  const axis: Vec3 = off > 0 ? [y / off, -x / off, 0] : [1, 0, 0]
  return mat3.mul(so3.exp(vec3.scale(axis, Math.atan2(off, z))), R)
}
