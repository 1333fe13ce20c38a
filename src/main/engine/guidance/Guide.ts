import { Matrix } from 'ml-matrix'
import { AXES, type Axis } from '../../../shared/calibration/axes.ts'
import { isSettled, sigmasOf, statusesOf } from '../../../shared/calibration/estimate.ts'
import {
  SIGMAS_TO_CONVERGE,
  DEFAULT_TOLERANCES,
  toleranceByAxis,
  type Platform,
} from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../shared/math/rotation.ts'
import { clamp } from '../../../shared/math/statistics.ts'
import { cross, norm, normalize, type Vec3 } from '../../../shared/math/vec3.ts'
import type { Guidance, GuidanceWarning, Measurement } from '../../../shared/motion/Guidance.ts'
import { levelFrame } from '../../../shared/motion/levelFrame.ts'
import { demonstrate, idealPath, REPERTOIRES } from '../../../shared/motion/manoeuvres.ts'
import type { Trajectory } from '../../../shared/motion/trajectory.ts'
import type { Snapshot } from '../calibration/Snapshot.ts'
import { antennaAxes } from '../radar/Antenna.ts'
import type { SensorEvent } from '../samples.ts'
import { informationRate, informed } from './information.ts'
import { compare, MotionMonitor, signatureOf, type Signature } from './MotionMonitor.ts'
import { expectedGains, MARGIN, measurementsFor, shortfall, withTiltUnknown } from './planning.ts'
import { RadarView } from './RadarView.ts'
import { Steady } from './Steady.ts'
import { measure, STOP, trouble, WARNINGS, WHY_GO_ON, type Instruction } from './wording.ts'

interface Option {
  instruction: Instruction
  path: Trajectory
  periodS: number
  signature: Signature
}

/** Likeness to the manoeuvre at which it counts as begun, and as broken off. */
const [BEGUN, BROKEN_OFF] = [0.8, 0.68]
/** Vigour, as a share of the manoeuvre's own. */
const [MOVING, TOO_SLOW, TOO_FAST] = [0.15, 0.3, 2.2]
const FEWEST_POINTS = 5
const LONGEST_SILENCE_S = 1
/** Time to take in an instruction before being told off for standing still. */
const GRACE_S = 3
/** If the operator does something else for this many times an instruction's length, it is chosen afresh. */
const GIVE_UP_TURNS = 3
/** The model can be wrong, so a manoeuvre loses this share of its appeal with each turn in a row. */
const REPEAT_DISCOUNT = 0.85
const RECONSIDER_S = 1
/** The most motion to ask for before a tape measure is the better tool. */
const PATIENCE_S = 180
/** A pass that has lasted this long is not kept waiting for its margin. */
const LONGEST_OVERTIME_S = 30

/** Tells the operator what to do next, from the live estimate's uncertainty. */
export class Guide {
  readonly #platform: Platform
  /** The sigma at which each axis converges. */
  readonly #targets: number[]
  readonly #options: Option[]
  readonly #monitor = new MotionMonitor()
  readonly #views = new Map<number, RadarView>()
  /** The radar that the guidance is for. */
  #focus = 0
  readonly #beingDone = new Steady(false, 0.4)
  readonly #warning = new Steady<GuidanceWarning['code'] | null>(null, 1)
  readonly #verdict = new Steady<Snapshot['verdict']>('incomplete', 2)
  #option: Option
  #instruction: Instruction
  #sequence = 1
  #repeats = 0
  /** Time counts from the first update, which may come well into a run. */
  #firstS: number | undefined
  #nowS = 0
  #turn = { startS: 0, movedS: 0, doneS: 0 }
  #movedS = 0
  #passedS = 0
  #pausedAtS = 0
  #lastScan = { count: 0, atS: 0 }
  #travel: Vec3 | null = null

  constructor(platform: Platform, tolerances = DEFAULT_TOLERANCES) {
    this.#platform = platform
    this.#targets = toleranceByAxis(tolerances).map((tolerance) => tolerance / SIGMAS_TO_CONVERGE)
    this.#options = REPERTOIRES[platform].manoeuvres.map((manoeuvre) => {
      const { title, detail, spoken, periodS } = manoeuvre
      const path = idealPath(platform, manoeuvre)
      return {
        instruction: {
          step: 'move',
          title,
          detail,
          spoken,
          manoeuvre: demonstrate(platform, manoeuvre),
          measurements: [],
        },
        path,
        periodS,
        signature: signatureOf(path, periodS),
      }
    })
    this.#option = this.#options[0]!
    this.#instruction = this.#option.instruction
  }

  push(event: SensorEvent): void {
    if (event.kind === 'imu') this.#monitor.push(event)
    else this.#viewOf(event.radar ?? 0).push(event)
  }

  #viewOf(radar: number): RadarView {
    return this.#views.get(radar) ?? this.#views.set(radar, new RadarView()).get(radar)!
  }

  get #view(): RadarView {
    return this.#viewOf(this.#focus)
  }

  /** For several radars: it guides for the one that is furthest behind, and names a failed one once the rest are done. */
  updateEach(snapshots: readonly Snapshot[]): Guidance {
    if (snapshots.length === 1) return this.update(snapshots[0]!)
    const lag = (snapshot: Snapshot): number => {
      if (snapshot.verdict === 'fail') return 0.5
      if (snapshot.verdict === 'pass') return this.#hasMargin(snapshot) ? 0 : 1
      return 2 + shortfall(Matrix.from1DArray(AXES.length, AXES.length, snapshot.covariance), this.#targets)
    }
    // A radar keeps the focus against one that is only a little further behind.
    const lags = snapshots.map((snapshot, i) => lag(snapshot) * (i === this.#focus ? 1.2 : 1))
    this.#focus = lags.indexOf(Math.max(...lags))
    return { ...this.update(snapshots[this.#focus]!), radar: this.#focus }
  }

  /** To be called with each snapshot, after the events that led to it. */
  update(snapshot: Snapshot): Guidance {
    const nowS = snapshot.elapsedS - (this.#firstS ??= snapshot.elapsedS)
    const stepS = clamp(nowS - this.#nowS, 0, 1)
    this.#nowS = nowS
    this.#orient(snapshot)
    this.#watch(stepS)
    this.#passedS = snapshot.verdict === 'pass' ? this.#passedS + stepS : 0
    this.#decide(snapshot)
    const moving = this.#instruction.step === 'move'
    const code = moving ? this.#warning.value : null
    return {
      ...this.#instruction,
      sequence: this.#sequence,
      beingDone: moving && this.#beingDone.value,
      progress: moving ? Math.min(1, this.#turn.doneS / REPERTOIRES[this.#platform].turnS) : 1,
      warning: code && { code, ...WARNINGS[code] },
      shortAxes: shortAxesOf(snapshot),
      ...(moving && shortAxesOf(snapshot).length === 0 && { reason: WHY_GO_ON }),
    }
  }

  #orient({ started, estimate, motion }: Snapshot): void {
    if (motion && norm(motion.velocityMps) > 0.3) this.#travel = normalize(motion.velocityMps)
    const { boresight } = this.#view
    const look = started && boresight && mat3.apply(fromQuaternion(estimate.rotation.xyzw), boresight)
    this.#monitor.ahead = this.#platform === 'ground' ? this.#travel : look || null
  }

  #watch(stepS: number): void {
    const { ahead, usualUp, signature } = this.#monitor
    // A radar that looks steeply up or down gives the operator no clear forward.
    const headed = ahead !== null && norm(cross(ahead, usualUp)) > 0.5
    const { likeness, vigour } = compare(signature, this.#option.signature, headed)
    if (this.#view.scans !== this.#lastScan.count)
      this.#lastScan = { count: this.#view.scans, atS: this.#nowS }
    const blind =
      this.#view.pointsPerScan < FEWEST_POINTS || this.#nowS - this.#lastScan.atS > LONGEST_SILENCE_S

    // Some radars report nothing at a standstill, so moving comes before looking elsewhere.
    let code: GuidanceWarning['code'] | null = blind ? 'too-few-points' : null
    if (vigour > TOO_FAST) code = 'too-fast'
    if (this.#instruction.step !== 'move') this.#pausedAtS = this.#nowS
    if (vigour < TOO_SLOW) code = this.#nowS - this.#pausedAtS > GRACE_S ? 'too-slow' : null
    this.#warning.offer(code, this.#nowS)

    const alike = likeness > (this.#beingDone.value ? BROKEN_OFF : BEGUN)
    if (this.#beingDone.offer(alike && vigour >= TOO_SLOW, this.#nowS) && !blind) this.#turn.doneS += stepS
    // A slow rig or a sparse radar must still get to the other instructions.
    if (vigour < MOVING) return
    this.#movedS += stepS
    this.#turn.movedS += stepS
  }

  #decide(snapshot: Snapshot): void {
    // Stop is said at once; any other change of verdict must last first.
    const enough =
      snapshot.verdict === 'pass' && (this.#verdict.value === 'pass' || this.#hasMargin(snapshot))
    if (enough) this.#verdict.reset('pass')
    const verdict = this.#verdict.offer(
      enough ? 'pass' : snapshot.verdict === 'fail' ? 'fail' : 'incomplete',
      this.#nowS,
    )
    if (verdict !== 'incomplete') {
      this.#say(verdict === 'pass' ? STOP : trouble(snapshot.findings))
      return
    }

    const { turnS } = REPERTOIRES[this.#platform]
    const { startS, movedS, doneS } = this.#turn
    const due =
      this.#instruction.step === 'move'
        ? doneS >= turnS || movedS >= GIVE_UP_TURNS * turnS
        : this.#nowS - startS >= RECONSIDER_S
    if (!due) return
    this.#say(this.#plan(snapshot))
    this.#turn = { startS: this.#nowS, movedS: 0, doneS: 0 }
  }

  #hasMargin({ estimate }: Snapshot): boolean {
    const statuses = statusesOf(estimate)
    const within = (sigma: number, i: number): boolean =>
      statuses[i] === 'given' || sigma <= MARGIN * this.#targets[i]!
    return this.#passedS >= LONGEST_OVERTIME_S || sigmasOf(estimate).every(within)
  }

  #plan(snapshot: Snapshot): Instruction {
    const options = this.#options
    // With no estimate there is no uncertainty to go by, and variety is what brings one soonest.
    if (!snapshot.started) return this.#take(options[(options.indexOf(this.#option) + 1) % options.length]!)

    const covariance = Matrix.from1DArray(AXES.length, AXES.length, snapshot.covariance)
    const rates = this.#informationRates(snapshot)
    const measurements = this.#beyondReach(snapshot, covariance, rates)
    if (measurements.length > 0) return measure(measurements)

    const { turnS } = REPERTOIRES[this.#platform]
    const turns = rates.map((rate) => Matrix.mul(rate, turnS))
    const gains = expectedGains(covariance, turns, this.#targets).map((gain, i) =>
      options[i] === this.#option ? gain * REPEAT_DISCOUNT ** (this.#repeats + 1) : gain,
    )
    return this.#take(options[gains.indexOf(Math.max(...gains))] ?? this.#option)
  }

  #informationRates({ estimate, sensors }: Snapshot): Matrix[] {
    const rotation = fromQuaternion(estimate.rotation.xyzw)
    const { boresight } = this.#view
    const axes = boresight && antennaAxes(boresight, null)
    const rig = {
      frame: levelFrame(this.#monitor.usualUp, this.#monitor.ahead),
      leverM: estimate.translation.m,
      spread: mat3.sandwich(rotation, this.#view.spread),
      scanRateHz: this.#view.rateHz,
      ...(sensors &&
        axes && {
          flaws: { look: mat3.apply(rotation, axes.look), top: mat3.apply(rotation, axes.top), sensors },
        }),
    }
    return this.#options.map(({ path, periodS }) => informationRate(path, periodS, rig))
  }

  /** What the platform would not settle in good time; nothing while it is too early to ask. */
  #beyondReach(snapshot: Snapshot, covariance: Matrix, rates: Matrix[]): Measurement[] {
    const short = shortAxesOf(snapshot).map((axis) => AXES.indexOf(axis))
    const eachS = Math.max(0, PATIENCE_S - this.#movedS) / rates.length
    let best = rates.reduce((left, rate) => informed(left, Matrix.mul(rate, eachS)), covariance)
    const { status, xyzw } = snapshot.estimate.rotation
    if (
      this.#platform === 'ground' &&
      !status.every(isSettled) &&
      status.filter((s) => s === 'given').length < 2
    ) {
      best = withTiltUnknown(best, this.#monitor.usualUp)
    }
    const hopeful = short.some((i) => best.get(i, i) <= this.#targets[i]! ** 2)
    const early = hopeful && this.#movedS < REPERTOIRES[this.#platform].askAfterS
    return early || short.length === 0 ? [] : measurementsFor(best, fromQuaternion(xyzw), this.#targets)
  }

  #take(option: Option): Instruction {
    this.#repeats = option === this.#option ? this.#repeats + 1 : 0
    if (option !== this.#option) this.#beingDone.reset(false)
    this.#option = option
    return option.instruction
  }

  #say(instruction: Instruction): void {
    if (instruction.title !== this.#instruction.title) this.#sequence++
    this.#instruction = instruction
  }
}

function shortAxesOf({ estimate }: Snapshot): Axis[] {
  const statuses = statusesOf(estimate)
  return AXES.filter((_, i) => !isSettled(statuses[i]!))
}
