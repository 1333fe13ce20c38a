import { exp } from '../lie/so3.ts'
import * as mat3 from '../math/mat3.ts'
import { Random } from '../math/Random.ts'
import { fromRollPitchYaw, randomRotation } from '../math/rotation.ts'
import { radians } from '../math/units.ts'
import { addScaled, scale, type Vec3 } from '../math/vec3.ts'
import type { Mount } from '../Mount.ts'
import type { RadarScan, SensorEvent } from '../samples.ts'
import type { Motion } from './motions.ts'
import { MEMS_IMU, SimulatedImu, type Biases, type ImuModel } from './SimulatedImu.ts'
import { SimulatedRadar, SINGLE_CHIP_RADAR, type RadarModel } from './SimulatedRadar.ts'
import { velocityOf, type Pose, type Trajectory } from './trajectory.ts'

export interface RigOptions {
  /** Default 1. It decides all that is not given: mount, biases, motion, scene and noise. */
  seed?: number
  /** Default `handheld`. It also sets the sensors' defaults. */
  motion?: Motion
  /** What is left out is drawn at random. */
  mount?: Partial<Mount>
  /** At `timeS` the mount turns by `angleDeg` and shifts by `distanceM`, about and along random directions. */
  slip?: { timeS: number; angleDeg: number; distanceM?: number; axis?: Vec3 }
  imu?: Partial<ImuModel>
  radar?: Partial<RadarModel>
}

/** Times are on the IMU's clock, which starts at 0. */
export interface Truth {
  /** Before any slip. */
  mount: Mount
  /** At the start; they walk from there. */
  biases: Biases
  imu: ImuModel
  radar: RadarModel
  mountAt(timeS: number): Mount
  poseAt(timeS: number): Pose
  /** The IMU's, in the world frame. */
  velocityAt(timeS: number): Vec3
  /** For each point of a scan from this rig: its landmark's identity, or one of `POINT_ID`. */
  pointIds(scan: RadarScan): Int32Array
}

const SENSORS_BY_MOTION: Partial<Record<Motion, Pick<RigOptions, 'imu' | 'radar'>>> = {
  multirotor: { imu: { vibrationMps2: 0.3 } },
  flight: { imu: { vibrationMps2: 0.3 } },
  car: { imu: { vibrationMps2: 0.1 }, radar: { maxRangeM: 40, elevationFovDeg: 20 } },
}

const pointIds = new WeakMap<RadarScan, Int32Array>()

/** A radar and an IMU carried along a trajectory, which need only be settled just past the time reached. */
export class SimulatedRig {
  readonly truth: Truth
  readonly #trajectory: Trajectory
  readonly #imu: SimulatedImu
  readonly #radar: SimulatedRadar
  readonly #firstScanS: number
  #samples = 0
  #scans = 0

  constructor(options: RigOptions, move: (random: Random, mount: Mount) => Trajectory) {
    const { seed = 1, motion = 'handheld', slip } = options
    const random = new Random(seed)
    const imu = withDefaults({ ...MEMS_IMU, ...SENSORS_BY_MOTION[motion]?.imu }, options.imu)
    const radar = withDefaults({ ...SINGLE_CHIP_RADAR, ...SENSORS_BY_MOTION[motion]?.radar }, options.radar)
    const mount = withDefaults(randomMount(random.fork(), motion === 'car'), options.mount)
    const slipped = afterSlip(mount, slip, random.fork())
    const biases = {
      gyroRadS: random.normal3(imu.gyroBiasRadS),
      accelMps2: random.normal3(imu.accelBiasMps2),
    }
    const trajectory = move(random.fork(), mount)
    this.#trajectory = trajectory
    this.#imu = new SimulatedImu(imu, biases, random.fork())
    this.#radar = new SimulatedRadar(radar, random.fork())
    this.#firstScanS = random.uniform() / radar.rateHz
    this.truth = {
      mount,
      biases,
      imu,
      radar,
      mountAt: (timeS) => (slip && timeS >= slip.timeS ? slipped : mount),
      poseAt: trajectory,
      velocityAt: (timeS) => velocityOf(trajectory, timeS),
      pointIds(scan) {
        const ids = pointIds.get(scan)
        if (!ids) throw new Error('This scan did not come from the simulator.')
        return ids
      },
    }
  }

  /** The events not yet given that happen before `timeS`, in the order in which they happen. */
  *until(timeS: number): Generator<SensorEvent> {
    for (;;) {
      const sampleS = this.#samples / this.truth.imu.rateHz
      const scanS = this.#firstScanS + this.#scans / this.truth.radar.rateHz
      if (Math.min(sampleS, scanS) >= timeS) return
      if (sampleS <= scanS) {
        this.#samples++
        yield this.#imu.sample(this.#trajectory, sampleS)
      } else {
        this.#scans++
        const { scan, ids } = this.#radar.scan(this.#trajectory, this.truth.mountAt(scanS), scanS)
        pointIds.set(scan, ids)
        yield scan
      }
    }
  }
}

function randomMount(random: Random, upright: boolean): Mount {
  const lean = (): number => radians(random.uniform(-5, 5))
  return {
    translationM: scale(random.direction(), random.uniform(0.05, 0.3)),
    timeOffsetS: random.uniform(-0.1, 0.1),
    rotation: upright
      ? fromRollPitchYaw([lean(), lean(), random.uniform(-Math.PI, Math.PI)])
      : randomRotation(random),
  }
}

function afterSlip(mount: Mount, slip: RigOptions['slip'], random: Random): Mount {
  if (!slip) return mount
  return {
    rotation: mat3.mul(exp(scale(slip.axis ?? random.direction(), radians(slip.angleDeg))), mount.rotation),
    translationM: addScaled(mount.translationM, random.direction(), slip.distanceM ?? 0),
    timeOffsetS: mount.timeOffsetS,
  }
}

/** Unlike a spread, it lets an `undefined` stand for the default. */
const withDefaults = <T extends object>(defaults: T, chosen: Partial<T> = {}): T => ({
  ...defaults,
  ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined)),
})
