import { z } from 'zod'
import type { Mount } from '../../shared/calibration/Mount.ts'
import type { CalibrationResult, TrajectoryPose } from '../../shared/calibration/result.ts'
import { MATCHERS, type MatcherName } from '../../shared/calibration/settings.ts'
import { constantOffsetS } from '../../shared/explain/flaws.ts'
import { fromQuaternion, toQuaternion, type Quaternion } from '../../shared/math/rotation.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { setupFromGuess } from '../engine/calibration/filterSetup.ts'
import { SampleLog } from '../engine/calibration/SampleLog.ts'
import { diagnose } from '../engine/diagnosis/diagnose.ts'
import { withRestingBias } from '../engine/evaluation/rest.ts'
import { Tracker } from '../engine/filter/Tracker.ts'
import type { SensorEvent } from '../engine/samples.ts'
import { checked, ownEvent } from './checks.ts'

/** A calibration's result, its JSON or YAML as parsed, or the same keys written by hand. */
export interface GivenMount extends Pick<CalibrationResult, 'sensors'> {
  rotation: { xyzw: Quaternion }
  translation: { m: Vec3 }
  timeOffset: { s: number }
}

export interface OdometryOptions {
  /** Lets the filter correct a mount that is off by up to about 5°, 8 cm and 20 ms. By default it is held. */
  refineMount?: boolean
  /** Matches points between scans, for the paper's range update. By default only Doppler is used. */
  matcher?: MatcherName
}

const mountSchema = z.object({
  rotation: z.object({
    xyzw: z
      .array(z.number())
      .length(4)
      .refine((q) => Math.abs(Math.hypot(...q) - 1) < 0.01, 'Expected a length of 1'),
  }),
  translation: z.object({ m: z.array(z.number()).length(3) }),
  timeOffset: z.object({ s: z.number() }),
})
const optionsSchema = z.strictObject({ refineMount: z.boolean(), matcher: z.enum(MATCHERS) }).partial()

/** So much of both sensors shows the vertical, the noise and, at rest, the gyro's bias. */
const START_S = 3
/** The calibrator puts these right in a whole recording; a filter that takes samples as they come cannot. */
const WRONG_UNITS = ['accel-units', 'gyro-units', 'gravity-removed']

/** The Equivariant Filter as odometry. Poses are the IMU's, on its clock, in a world with z up and its origin at the start. */
export class Odometry {
  readonly #given: Mount
  readonly #options: OdometryOptions
  readonly #poses: TrajectoryPose[] = []
  /** Until the filter starts: the events, and each sensor's first and latest time on the IMU's clock. */
  readonly #early: SensorEvent[] = []
  readonly #firstS = { imu: Infinity, scan: Infinity }
  readonly #latestS = { imu: -Infinity, scan: -Infinity }
  #tracker: Tracker | undefined

  constructor(mount: GivenMount, options: OdometryOptions = {}) {
    const { rotation, translation } = checked('mount', mountSchema, mount)
    this.#given = {
      rotation: fromQuaternion(rotation.xyzw),
      translationM: translation.m,
      timeOffsetS: constantOffsetS(mount),
    }
    this.#options = checked('options', optionsSchema, options)
  }

  /** As the filter has it now. */
  get mount(): GivenMount {
    const { rotation, translationM, timeOffsetS } = this.#tracker?.filter.mount ?? this.#given
    return {
      rotation: { xyzw: toQuaternion(rotation) },
      translation: { m: translationM },
      timeOffset: { s: timeOffsetS },
    }
  }

  /** Returns the poses that this event completed, one for each scan. Those of the first 3 s come all at once. */
  push(event: SensorEvent): TrajectoryPose[] {
    const own = ownEvent(event)
    if (own.kind === 'scan' && own.radar)
      throw usageError('The odometry takes one radar. Push only its scans, without `radar`.')
    if (this.#tracker) this.#tracker.push(own)
    else if (Number.isFinite(own.timeS)) {
      const timeS = own.timeS + (own.kind === 'scan' ? this.#given.timeOffsetS : 0)
      this.#early.push(own)
      this.#firstS[own.kind] = Math.min(this.#firstS[own.kind], timeS)
      this.#latestS[own.kind] = timeS
      if (this.#sharedS() >= START_S) this.#start()
    }
    return this.#poses.splice(0)
  }

  /** At the end of the data: the last poses. */
  finish(): TrajectoryPose[] {
    const tracker = this.#tracker ?? this.#start()
    tracker.flush()
    return this.#poses.splice(0)
  }

  #startS(): number {
    return Math.max(this.#firstS.imu, this.#firstS.scan)
  }

  #sharedS(): number {
    return Math.min(this.#latestS.imu, this.#latestS.scan) - this.#startS()
  }

  #start(): Tracker {
    const log = new SampleLog()
    for (const event of this.#early) log.push(event)
    const { imu, radar, findings } = diagnose(log.data())
    const fault = findings.find(({ code }) => WRONG_UNITS.includes(code))
    if (fault)
      throw new UserError(
        `The odometry takes rad/s, and m/s² with gravity. Convert the IMU's samples first (${fault.code}).`,
      )
    if (!imu || !radar || !(this.#sharedS() > 0))
      throw new UserError(
        "The odometry needs IMU samples and scans from the same time. Check both, and the mount's time offset.",
      )
    const { start, noise } = setupFromGuess(imu, radar, this.#given, this.#startS())
    const { refineMount, matcher } = this.#options
    const mountCovariance = Array.from(start.mountCovariance, (value) => (refineMount ? value : 0))
    const tracker = new Tracker({
      start: withRestingBias({ ...start, mountCovariance }, this.#early, noise),
      noise,
      matcher,
      onScan: ({ pose }) => this.#poses.push(pose),
    })
    for (const event of this.#early.splice(0)) tracker.push(event)
    return (this.#tracker = tracker)
  }
}
