import type { Mount } from '../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { Random } from '../../../shared/math/Random.ts'
import { fromRollPitchYaw, randomRotation } from '../../../shared/math/rotation.ts'
import { exp } from '../../../shared/math/so3.ts'
import { radians } from '../../../shared/math/units.ts'
import { addScaled, scale, type Vec3 } from '../../../shared/math/vec3.ts'
import { velocityOf, type Pose, type Trajectory } from '../../../shared/motion/trajectory.ts'
import type { RadarScan, SensorEvent } from '../samples.ts'
import { isDrive, Vehicle } from './drives.ts'
import type { Motion, SCENES } from './motions.ts'
import type { Ground } from './Scene.ts'
import { MEMS_IMU, SimulatedImu, type Biases, type ImuModel } from './SimulatedImu.ts'
import { SimulatedRadar, SINGLE_CHIP_RADAR, type RadarModel } from './SimulatedRadar.ts'

/** One radar, and how it sits on the rig. */
export interface RadarOptions {
  /** What is left out is drawn at random. */
  mount?: Partial<Mount>
  /** At `timeS` the mount turns by `angleDeg` and shifts by `distanceM`, about and along random directions. */
  slip?: { timeS: number; angleDeg: number; distanceM?: number; axis?: Vec3 }
  radar?: Partial<RadarModel>
}

export interface RigOptions extends RadarOptions {
  /** Default 1. It decides all that is not given: mount, biases, motion, scene and noise. */
  seed?: number
  /** Default `handheld`. It also sets the sensors' defaults. */
  motion?: Motion
  /** `even` fills all space. In a `low` one, which a walk and a drive always have, things stand on a floor. */
  scene?: (typeof SCENES)[number]
  imu?: Partial<ImuModel>
  /** Several radars in place of the one. `radar` then holds what they have in common. */
  radars?: RadarOptions[]
}

export interface RadarTruth {
  /** Before any slip. */
  mount: Mount
  radar: RadarModel
  mountAt(timeS: number): Mount
}

/** Times are on the IMU's clock, which starts at 0. The mount and the radar are the first of `radars`. */
export interface Truth extends RadarTruth {
  radars: RadarTruth[]
  /** At the start; they walk from there. */
  biases: Biases
  imu: ImuModel
  /** On a drive: the IMU in the vehicle's frame, which has its origin on the ground under the rear axle. */
  imuInVehicle: Pose | null
  poseAt(timeS: number): Pose
  /** The IMU's, in the world frame. */
  velocityAt(timeS: number): Vec3
  /** For each point of a scan from this rig: its landmark's identity, or one of `POINT_ID`. */
  pointIds(scan: RadarScan): Int32Array
}

const ROOM: Ground = { heightM: () => -1.4, tallestM: 2.2 }
const ON_THE_ROAD = {
  imu: { vibrationMps2: 0.2 },
  radar: {
    rateHz: 13,
    points: 60,
    maxRangeM: 60,
    elevationFovDeg: 12,
    rangeNoiseM: 0.08,
    azimuthNoiseDeg: 0.7,
    elevationNoiseDeg: 1.5,
    dopplerNoiseMps: 0.04,
    dopplerStepMps: 0.1,
    traffic: 0.2,
  },
}

const SENSORS_BY_MOTION: Partial<Record<Motion, Pick<RigOptions, 'imu' | 'radar'>>> = {
  multirotor: { imu: { vibrationMps2: 0.3 } },
  flight: { imu: { vibrationMps2: 0.3 } },
  car: { imu: { vibrationMps2: 0.1 }, radar: { maxRangeM: 40, elevationFovDeg: 20 } },
  town: ON_THE_ROAD,
  highway: ON_THE_ROAD,
  yard: { ...ON_THE_ROAD, radar: { ...ON_THE_ROAD.radar, maxRangeM: 30, traffic: 0 } },
}

const pointIds = new WeakMap<RadarScan, Int32Array>()

/** A radar and an IMU carried along a trajectory, which need only be settled just past the time reached. */
export class SimulatedRig {
  readonly truth: Truth
  readonly #trajectory: Trajectory
  readonly #imu: SimulatedImu
  readonly #radars: { sensor: SimulatedRadar; firstS: number; scans: number }[]
  #samples = 0

  /** `move` gives the path of the body: on a drive that of the rear axle, and otherwise that of the IMU. */
  constructor(options: RigOptions, move: (random: Random, mount: Mount) => Trajectory) {
    const { seed = 1, motion = 'handheld', radars = [options] } = options
    const random = new Random(seed)
    const imu = withDefaults({ ...MEMS_IMU, ...SENSORS_BY_MOTION[motion]?.imu }, options.imu)
    const common = withDefaults({ ...SINGLE_CHIP_RADAR, ...SENSORS_BY_MOTION[motion]?.radar }, options.radar)
    const [forMounts, forSlips] = [random.fork(), random.fork()]
    const vehicle = isDrive(motion) ? new Vehicle(forMounts.fork(), radars.length) : null
    const hasFloor = options.scene === 'low' || motion === 'walk'
    const isInHand = hasFloor && !(motion in SENSORS_BY_MOTION)
    const truths = radars.map(({ mount: chosen, radar, slip }, i): RadarTruth => {
      const drawn = randomMount(forMounts, motion === 'car' || (hasFloor && !isInHand))
      const mount = withDefaults({ ...drawn, ...vehicle?.mounts[i] }, chosen)
      const slipped = afterSlip(mount, slip, forSlips)
      const mountAt = (timeS: number): Mount => (slip && timeS >= slip.timeS ? slipped : mount)
      return { mount, radar: withDefaults(common, radar), mountAt }
    })
    const biases = {
      gyroRadS: random.normal3(imu.gyroBiasRadS),
      accelMps2: random.normal3(imu.accelBiasMps2),
    }
    const first = truths[0]!
    const path = move(random.fork(), first.mount)
    const trajectory = vehicle?.carry(path) ?? (isInHand ? heldLevel(path, first.mount) : path)
    const ground = vehicle?.ground ?? (hasFloor ? ROOM : null)
    this.#trajectory = trajectory
    this.#imu = new SimulatedImu(imu, biases, random.fork())
    this.#radars = truths.map(({ radar }) => ({
      sensor: new SimulatedRadar(radar, random.fork(), ground),
      firstS: random.uniform() / radar.rateHz,
      scans: 0,
    }))
    this.truth = {
      ...first,
      radars: truths,
      biases,
      imu,
      imuInVehicle: vehicle?.imu ?? null,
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
    const { imu, radars } = this.truth
    for (;;) {
      const dueS = this.#radars.map(({ firstS, scans }, i) => firstS + scans / radars[i]!.radar.rateHz)
      const scanS = Math.min(...dueS)
      for (let sampleS; (sampleS = this.#samples / imu.rateHz) <= scanS && sampleS < timeS;) {
        this.#samples++
        yield this.#imu.sample(this.#trajectory, sampleS)
      }
      if (scanS >= timeS) return
      const i = dueS.indexOf(scanS)
      this.#radars[i]!.scans++
      const { scan, ids } = this.#radars[i]!.sensor.scan(this.#trajectory, radars[i]!.mountAt(scanS), scanS)
      if (radars.length > 1) scan.radar = i
      pointIds.set(scan, ids)
      yield scan
    }
  }
}

/** Whatever the mount, a person holds the rig so that the radar looks ahead. */
function heldLevel(path: Trajectory, { rotation }: Mount): Trajectory {
  const imuInBody = mat3.transpose(rotation)
  return (timeS) => {
    const { attitude, positionM } = path(timeS)
    return { attitude: mat3.mul(attitude, imuInBody), positionM }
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
