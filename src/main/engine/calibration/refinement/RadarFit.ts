import type { Mount } from '../../../../shared/calibration/Mount.ts'
import type { CalibrationSettings } from '../../../../shared/calibration/settings.ts'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { mean, median, quantile, range, rms } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundRadar } from '../../diagnosis/diagnose.ts'
import type { Antenna } from '../../radar/Antenna.ts'
import { motionAt, mountColumns, type BodyMotion } from '../../radar/dopplerModel.ts'
import { sentPoints } from '../../samples.ts'
import type { DriveMatch } from '../first/speedMatch.ts'
import type { Block, Layout } from './blocks/Block.ts'
import { MountBlock } from './blocks/MountBlock.ts'
import { POINT_FLAWS, radarFlaws, type RadarFlaws } from './blocks/radarFlaws.ts'
import type { Evidence } from './Evidence.ts'
import type { Measurer, Rows } from './Measurer.ts'
import type { Moment, Path } from './Path.ts'
import { patternScatter } from './patternScatter.ts'
import { isLively, observe, type Expectation } from './pointModel.ts'
import { initialPointNoise, type PointMixture, type RadarTraits } from './pointNoise.ts'
import { gyroNoiseOf, ScanErrors, scanNoise, sharedVariance } from './ScanErrors.ts'
import { dropPassersBy, scansOf, type Scan } from './scans.ts'
import { Sight, SIGHT_STRIDE } from './Sight.ts'

/** One radar's data, and what is known of it before the fit. */
export interface RadarProblem {
  radar: SoundRadar
  antenna: Antenna
  settings: CalibrationSettings
  expectedOffsetS: number
  isDriving: boolean
  matched?: DriveMatch
  /** Its scans are too sparse for velocities of their own, so it starts from the motion that others have found. */
  isCarried?: boolean
  /** In each scan's own velocity, from the first estimate. */
  trust: Float64Array
}

export interface RadarStart {
  mount: Mount
  /** Measured over true Doppler: near 1, or near −1 if the sign is reversed. */
  dopplerScale: number
}

/** χ² of three degrees of freedom passes this once in a thousand times. */
const OUTLIER_SURPRISE = 16
/**
 * A road looks alike for a whole drive, so its error in the pattern never shows as scatter. That error grows with
 * the speed. Between real drives at three times this one, the flaws that the pattern gives differ by three sigmas.
 */
const ROAD_MPS = 2.5
const NOTABLE_DELAY_S = 0.002
/** Within this time of its probe, a scan's motion is extrapolated. */
const PROBE_REACH_S = 0.002

/** One radar in the fit: its mount and flaws, and its scans as rows on the chain, in the IMU's axes. */
export class RadarFit implements Measurer {
  readonly problem: RadarProblem
  readonly placed: MountBlock
  readonly flaws: RadarFlaws
  readonly blocks: readonly Block[]
  readonly noise = scanNoise()
  readonly traits: RadarTraits
  readonly scans: readonly Scan[]
  readonly dopplerSign: number
  pointNoise: PointMixture
  patternScatter = 1
  /** The mean and the standard deviation of the number of points in a scan. */
  readonly sent: { mean: number; spread: number }
  /** The time offset is that of a scan with so many points. */
  offsetAtPoints: number
  readonly #path: Path
  readonly toAntenna: Mat3
  readonly #byRoad: number
  /** The flaws with which the points were last observed. */
  #observedWith: readonly number[]
  #moments: { states: Path['states']; mount: Mount; values: (Moment | null)[] } | null = null

  /** With `like`, a fit of the same radar, it starts from that one's noise and flaws; on its span, from its observations too. */
  constructor(
    problem: RadarProblem,
    path: Path,
    { mount, dopplerScale }: RadarStart,
    like?: RadarFit,
    radars = 1,
  ) {
    const { radar, antenna, trust } = problem
    this.problem = problem
    this.#path = path
    this.toAntenna = [...antenna.look, ...antenna.left, ...antenna.top]
    this.traits = {
      dopplerStepMps: radar.scale.stepMps,
      isFlat: antenna.isFlat,
      isOneArray: antenna.isOneArray,
    }
    const isAlike = like !== undefined && like.#path.timesS === path.timesS
    this.scans = isAlike
      ? like.scans.map((scan) => ({ ...scan }))
      : scansOf(radar, trust, this.toAntenna, (timeS) => this.#isCovered(timeS + mount.timeOffsetS), radars)
    const counts = radar.sweeps.flatMap(({ scan, bearings }) => (bearings.length > 0 ? sentPoints(scan) : []))
    const usual = mean(counts)
    this.sent = { mean: usual, spread: rms(counts.map((count) => count - usual)) }
    this.offsetAtPoints = like?.offsetAtPoints ?? usual
    this.placed = new MountBlock(mount, { ...problem, up: () => path.up() })
    const speedsMps = radar.sweeps.flatMap(({ ego }) => (ego ? vec3.norm(ego.velocityMps) : []))
    const usualSpeedMps = quantile(speedsMps, 0.8) || 0
    this.#byRoad = problem.isDriving ? 1 + (usualSpeedMps / ROAD_MPS) ** 2 : 1
    this.flaws = radarFlaws({
      dopplerStepMps: radar.scale.stepMps,
      dopplerScaleSigma: radar.dopplerScaleSigma,
      usualSpeedMps,
      pointsSpread: this.sent.spread,
      isDriving: problem.isDriving,
    })
    this.blocks = [this.placed, this.flaws]
    this.#observedWith = isAlike ? like.#observedWith : this.flaws.values
    this.pointNoise = like?.pointNoise ?? initialPointNoise(this.traits)
    if (like) [this.noise.variances, this.flaws.values] = [like.noise.variances, like.flaws.values]
    this.flaws.set('dopplerScale', Math.log(Math.abs(dopplerScale)))
    this.dopplerSign = Math.sign(dopplerScale)
  }

  get mount(): Mount {
    return this.placed.mount
  }

  get dopplerScale(): number {
    return this.dopplerSign * Math.exp(this.flaws.get('dopplerScale'))
  }

  /** When a scan was made, on the IMU's clock. */
  imuTimeS({ sweep, sent }: Scan): number {
    return (
      sweep.timeS + this.mount.timeOffsetS - this.flaws.get('delayPerPointS') * (sent - this.offsetAtPoints)
    )
  }

  /**
   * A delay that grows with the points is no part of the offset. But it can be taken out only where it clearly
   * shows: with a steady number of points it cannot be told from the offset at all.
   */
  separateDelay(sigmaS: number): void {
    const delayS = this.flaws.get('delayPerPointS')
    if (!(Math.abs(delayS) > Math.max(4 * sigmaS, NOTABLE_DELAY_S / this.sent.spread))) return
    this.placed.mount = { ...this.mount, timeOffsetS: this.mount.timeOffsetS + delayS * this.offsetAtPoints }
    this.offsetAtPoints = 0
  }

  /** The IMU's motion at each scan; null where it was not heard. */
  moments(): readonly (Moment | null)[] {
    const { states } = this.#path
    if (this.#moments?.states !== states || this.#moments.mount !== this.mount)
      this.#moments = { states, mount: this.mount, values: this.scans.map((scan) => this.#momentOf(scan)) }
    return this.#moments.values
  }

  /** What the radar should measure, in its own frame. */
  expectedVelocityMps(moment: Moment): Vec3 {
    const { velocityMps } = motionAt(moment, this.mount.translationM)
    return vec3.scale(mat3.applyTransposed(this.mount.rotation, velocityMps), this.dopplerScale)
  }

  /** The IMU's velocity as one scan alone gives it. */
  ownVelocityMps(scan: Scan): Vec3 | null {
    if (!scan.observation || scan.trust < 0.3) return null
    const turning = vec3.cross(this.#path.imu.track.rateRadS(this.imuTimeS(scan)), this.mount.translationM)
    return vec3.sub(mat3.apply(this.#intoImu(), scan.observation.velocityMps), turning)
  }

  /** Condenses each scan's points anew, about what the fit expects give or take a share of the speed. */
  takePoints(slackShare: number): void {
    const expectations = this.moments().map(
      (moment, i) => moment && this.#expect(this.scans[i]!, moment, slackShare),
    )
    const { observations, noise } = observe(expectations, this.pointNoise, this.traits, this.flaws.values)
    this.scans.forEach((scan, i) => (scan.observation = observations[i]!))
    // While the mount is still off, points scatter widely and to one side for that reason. And a vehicle moves
    // along the floor, so an echo by way of it has the Doppler of the direct one.
    const echoes = slackShare > 0 || this.problem.isDriving ? 0 : noise.echoes
    const elevationRad = Math.min(
      noise.elevationRad,
      slackShare > 0 ? this.pointNoise.elevationRad : Infinity,
    )
    this.pointNoise = { ...noise, elevationRad, echoes: Math.max(echoes, this.pointNoise.echoes) }
    this.#observedWith = this.flaws.values
    this.#surprises().forEach(
      (surprise, i) => (this.scans[i]!.trust = Math.min(1, OUTLIER_SURPRISE / (surprise ?? 0)) ** 2),
    )
    this.patternScatter = patternScatter(this.scans)
  }

  /** Trusts each scan by how it fits beside the others, which needs no good mount and no right noise. */
  reweigh(): void {
    const surprises = this.#surprises()
    const scale = Math.max(OUTLIER_SURPRISE / 2, 4 * median(surprises.filter((value) => value !== null)))
    this.scans.forEach((scan, i) => (scan.trust = 1 / (1 + (surprises[i] ?? 0) / scale) ** 2))
  }

  dropPassersBy(): void {
    const { dopplerMps, azimuthRad, elevationRad } = this.pointNoise
    dropPassersBy(this.scans, (_, i) => {
      const moment = this.moments()[i]
      const speedMps = moment ? vec3.norm(this.expectedVelocityMps(moment)) : 0
      const gateMps = 3 * Math.hypot(dopplerMps, Math.max(azimuthRad, elevationRad) * speedMps)
      const residuals = this.residualsMps(i)
      return range(residuals.length).filter((j) => Math.abs(residuals[j]!) < gateMps)
    })
  }

  /** For each of a scan's sights, its Doppler less what a static point would show. */
  residualsMps(index: number): number[] {
    const [scan, moment] = [this.scans[index]!, this.moments()[index]]
    if (!moment) return []
    const sight = new Sight(this.flaws.values, this.traits, this.pointNoise)
    sight.expect(this.#expect(scan, moment, 0))
    return range(scan.sights.length / SIGHT_STRIDE).map((i) => {
      sight.load(scan.sights, i * SIGHT_STRIDE)
      return scan.sights[i * SIGHT_STRIDE + 3]! - sight.doppler()
    })
  }

  /** The variance, along any axis, of the error that all points of a scan share, apart from rounding. */
  scanVariance(moment: Moment): number {
    return sharedVariance(this.#path, this.noise, this.mount.translationM, moment)
  }

  rows(): Rows[] {
    const errors = this.#errors()
    return this.moments().flatMap((moment, index) => {
      const scan = this.scans[index]!
      if (!moment || !scan.observation || !(scan.trust > 1e-6)) return []
      const { miss, sources, covariance, motion } = errors.of(scan, moment)
      const [byVelocity, byGravity, byGyroBias, byAccelBias] = moment.byState
      const { knot, reading } = moment.probe
      return {
        measurer: this,
        index,
        knot,
        moment,
        reading: reading.map((value, i) => (i < 3 ? value - scan.gyroNoiseRadS[i]! : value)),
        miss,
        byState: [byVelocity!, byGravity!, mat3.add(byGyroBias!, errors.lever), byAccelBias!],
        columns: this.#columns(scan, moment, errors.intoImu),
        sources,
        covariance: mat3.scale(covariance, 1 / scan.trust),
        trust: scan.trust,
        showsNoise: scan.trust > 0.05 && isLively(motion.velocityMps, this.traits),
      }
    })
  }

  columns(index: number, moment: Moment): Vec3[] {
    return this.#columns(this.scans[index]!, moment, this.#intoImu())
  }

  addDirect({ index, trust }: Rows, { information, gradient }: Evidence, layout: Layout): void {
    const { pattern } = this.scans[index]!.observation!
    const first = layout.placesOf(this.flaws)[0]!
    if (!pattern || first < 0) return
    const weight = trust / (this.#byRoad * Math.max(this.noise.variances[0]!, this.patternScatter))
    const [now, then] = [this.flaws.values, this.#observedWith]
    for (let i = 0; i < POINT_FLAWS; i++) {
      let left = pattern.gradient[i]!
      for (let j = 0, o = (first + i) * gradient.length + first; j < POINT_FLAWS; j++, o++) {
        const value = pattern.information[i * POINT_FLAWS + j]!
        information[o]! += weight * value
        left -= value * (now[j]! - then[j]!)
      }
      gradient[first + i]! += weight * left
    }
  }

  settle({ index, trust }: Rows, pull: Vec3): void {
    const perTrust = vec3.scale(pull, 1 / trust)
    this.scans[index]!.gyroNoiseRadS = gyroNoiseOf(this.#path, this.noise, this.mount.translationM, perTrust)
  }

  #isCovered(timeS: number): boolean {
    const { timesS, imu } = this.#path
    return timeS > timesS[0]! - 0.2 && timeS < timesS.at(-1)! + 0.2 && imu.track.covers(timeS)
  }

  #momentOf(scan: Scan): Moment | null {
    const timeS = this.imuTimeS(scan)
    if (!scan.probe || Math.abs(timeS - scan.probe.timeS) > PROBE_REACH_S)
      scan.probe = this.#isCovered(timeS) ? this.#path.probe(timeS) : null
    if (!scan.probe) return null
    const moment = this.#path.momentAt(scan.probe)
    const laterS = timeS - scan.probe.timeS
    moment.velocityMps = vec3.addScaled(moment.velocityMps, moment.changeMps2, laterS)
    moment.rateRadS = vec3.addScaled(moment.rateRadS, moment.spinUpRadS2, laterS)
    return moment
  }

  /** Takes a velocity as the antenna measures it to the true one in the IMU's axes. */
  #intoImu(): Mat3 {
    return mat3.scale(mat3.mul(this.mount.rotation, mat3.transpose(this.toAntenna)), 1 / this.dopplerScale)
  }

  #expect({ sights, middle }: Scan, moment: Moment, slackShare: number): Expectation {
    const velocityMps = mat3.apply(this.toAntenna, this.expectedVelocityMps(moment))
    const slackMps = slackShare * Math.max(1, Math.sqrt(vec3.norm(velocityMps)))
    const down = mat3.apply(this.toAntenna, mat3.applyTransposed(this.mount.rotation, moment.g))
    return {
      sights,
      middle,
      rateRadS: mat3.apply(this.toAntenna, mat3.applyTransposed(this.mount.rotation, moment.rateRadS)),
      velocityMps,
      slackMps: Math.sqrt(slackMps ** 2 + this.scanVariance(moment)),
      up: vec3.scale(vec3.normalize(down), -1),
    }
  }

  #errors(): ScanErrors {
    const changes = range(POINT_FLAWS).map((i) => this.flaws.values[i]! - this.#observedWith[i]!)
    return new ScanErrors(this.#path, this.noise, this.mount.translationM, this.#intoImu(), changes)
  }

  /** Squared Mahalanobis distance of each observation from the fit, before any distrust. */
  #surprises(): (number | null)[] {
    const errors = this.#errors()
    return this.moments().map((moment, i) => {
      if (!moment || !this.scans[i]!.observation) return null
      const { miss, covariance } = errors.of(this.scans[i]!, moment)
      return vec3.dot(miss, mat3.apply(mat3.inverse(covariance), miss))
    })
  }

  /** In the order of the blocks: the mount, the flaws of points, Doppler's scale and the delay for each point. */
  #columns({ observation, gyroNoiseRadS, sent }: Scan, body: BodyMotion, intoImu: Mat3): Vec3[] {
    const { velocityMps, changeMps2, spinUpRadS2 } = body
    const rateRadS = vec3.sub(body.rateRadS, gyroNoiseRadS)
    const motion = motionAt({ velocityMps, changeMps2, rateRadS, spinUpRadS2 }, this.mount.translationM)
    const columns = mountColumns(motion)
    for (let i = 0; i < POINT_FLAWS; i++) {
      const added = observation!.byFlaw[i]
      columns.push(added ? mat3.apply(intoImu, added) : vec3.ZERO)
    }
    columns.push(motion.velocityMps, vec3.scale(motion.changeMps2, this.offsetAtPoints - sent))
    return columns
  }
}
