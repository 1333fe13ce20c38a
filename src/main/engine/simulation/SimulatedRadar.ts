import type { Mount } from '../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { degrees, radians } from '../../../shared/math/units.ts'
import { add, addScaled, norm, normalize, scale, sub, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import { wander, type Signal } from '../../../shared/motion/signals.ts'
import { DIFFERENCE_S, type Pose, type Trajectory } from '../../../shared/motion/trajectory.ts'
import { POINT_STRIDE, type RadarScan } from '../samples.ts'
import { Passerby } from './Passerby.ts'
import { Scene, type Ground, type Landmark } from './Scene.ts'
import { Traffic } from './Traffic.ts'

/** The radar looks along its x axis, with y to the left and z up. Noises are sigmas. */
export interface RadarModel {
  rateHz: number
  /** In a scan, of all kinds together. */
  points: number
  /** Half-angles of the field of view. */
  azimuthFovDeg: number
  elevationFovDeg: number
  maxRangeM: number
  rangeNoiseM: number
  azimuthNoiseDeg: number
  elevationNoiseDeg: number
  /** That noise is in the sines of the angles, as an antenna array's is, and so grows toward the edge of the view. */
  noiseInSines: boolean
  /** Added before Doppler is rounded to its steps. */
  dopplerNoiseMps: number
  /** 0 for none. */
  dopplerStepMps: number
  /** Doppler wraps round at ± this; 0 for never. */
  dopplerWrapMps: number
  /** How much an echo varies from scan to scan, which makes the weaker landmarks come and go. */
  flickerDb: number
  /** Share of the points that are ghosts. */
  clutter: number
  /** Share of the points that a passer-by takes while in full view. */
  movers: number
  /** Points on the rig itself: fixed in the radar's frame, at zero Doppler. */
  rigPoints: number
  /** Elevation is not measured: every point is reported at z = 0. */
  flat: boolean
  jitterS: number
  /** The sines of the angles are measured too large by these shares. */
  azimuthScaleError: number
  elevationScaleError: number
  /** Added to the sine of the azimuth for each m/s of Doppler, as when transmitters take turns. */
  azimuthPerDopplerDeg: number
  dopplerZeroMps: number
  dopplerScaleError: number
  /** A scan's stamp is later by this for each of its points. */
  delayPerPointS: number
  /** The number of points wanders about `points` by up to this share. */
  pointsSwing: number
  /** Share of the landmarks whose echo goes one way by the floor. It takes a scene that has a floor. */
  floorEchoes: number
  /** Share of the points that other vehicles take, most of which keep pace. */
  traffic: number
  /** Share of the landmarks to the radar's right that give no echo. */
  oneSided: number
}

export const SINGLE_CHIP_RADAR: RadarModel = {
  rateHz: 10,
  points: 40,
  azimuthFovDeg: 60,
  elevationFovDeg: 40,
  maxRangeM: 12,
  rangeNoiseM: 0.03,
  azimuthNoiseDeg: 2,
  elevationNoiseDeg: 3,
  noiseInSines: false,
  dopplerNoiseMps: 0.01,
  dopplerStepMps: 0.125,
  dopplerWrapMps: 0,
  flickerDb: 3,
  clutter: 0.1,
  movers: 0,
  rigPoints: 0,
  flat: false,
  jitterS: 0,
  azimuthScaleError: 0,
  elevationScaleError: 0,
  azimuthPerDopplerDeg: 0,
  dopplerZeroMps: 0,
  dopplerScaleError: 0,
  delayPerPointS: 0,
  pointsSwing: 0,
  floorEchoes: 0,
  traffic: 0,
  oneSided: 0,
}

/** Identities of the points that are no landmark. Landmarks count from 0. */
export const POINT_ID = { ghost: -1, mover: -2, rig: -3 } as const

/** A return before it is measured, in the radar's frame. */
interface Echo {
  id: number
  positionM: Vec3
  rangeRateMps: number
  strengthDb: number
}

/** The radar's pose at a scan and just either side of it. */
interface Viewpoint {
  before: Pose
  now: Pose
  after: Pose
}

const MIN_RANGE_M = 0.5
/** The radar reports the strongest of about this many times as many landmarks. */
const LANDMARKS_IN_VIEW_PER_POINT = 2
const GHOST_DOPPLER_MPS = 2

export class SimulatedRadar {
  readonly #model: RadarModel
  readonly #random: Random
  readonly #scene: Scene
  readonly #passerby: Passerby
  readonly #rig: Echo[]
  readonly #ground: Ground | null
  readonly #traffic: Traffic | null
  readonly #richness: Signal

  constructor(model: RadarModel, random: Random, ground: Ground | null = null) {
    this.#ground = ground
    this.#model = model
    this.#random = random
    const solidAngle = 4 * radians(model.azimuthFovDeg) * Math.sin(radians(model.elevationFovDeg))
    const viewM3 = ground
      ? radians(model.azimuthFovDeg) * model.maxRangeM ** 2 * ground.tallestM
      : (solidAngle * model.maxRangeM ** 3) / 3
    const inView = LANDMARKS_IN_VIEW_PER_POINT * model.points + 10
    this.#scene = new Scene(random.fork(), inView / viewM3, model.maxRangeM, ground)
    this.#passerby = new Passerby(random.fork())
    this.#rig = Array.from({ length: model.rigPoints }, () => ({
      id: POINT_ID.rig,
      positionM: this.#somewhereInView(random.uniform(0.15, 0.8)),
      rangeRateMps: 0,
      strengthDb: random.uniform(20, 35),
    }))
    this.#traffic = model.traffic > 0 ? new Traffic(random.fork()) : null
    this.#richness = model.pointsSwing > 0 ? wander(random.fork(), 1, [0.03, 0.3]) : () => 0
  }

  /** `timeS` is on the IMU's clock. `ids` tells, point by point, what was seen. */
  scan(trajectory: Trajectory, mount: Mount, timeS: number): { scan: RadarScan; ids: Int32Array } {
    const model = this.#model
    const view: Viewpoint = {
      before: radarPose(trajectory(timeS - DIFFERENCE_S), mount),
      now: radarPose(trajectory(timeS), mount),
      after: radarPose(trajectory(timeS + DIFFERENCE_S), mount),
    }
    const others = [...this.#rig, ...this.#movers(view, timeS)]
    let ghostCount = 0
    const count = Math.round(model.points * (1 + model.pointsSwing * Math.tanh(this.#richness(timeS))))
    for (let i = 0; i < count; i++) if (this.#random.uniform() < model.clutter) ghostCount++
    const landmarks = this.#landmarks(view, Math.max(0, count - others.length - ghostCount))
    const ghosts = Array.from({ length: ghostCount }, () => this.#ghost(landmarks))

    // In order of range, as radars list them, so that the order tells nothing of a point's kind.
    const measured = [...landmarks, ...others, ...ghosts].map((echo) => this.#measure(echo))
    measured.sort((a, b) => a.rangeM - b.rangeM)
    const points = new Float32Array(measured.length * POINT_STRIDE)
    measured.forEach(({ values }, i) => points.set(values, i * POINT_STRIDE))
    const sendingS = model.delayPerPointS * measured.length
    const stampS = timeS - mount.timeOffsetS + sendingS + this.#random.normal(model.jitterS)
    return { scan: { kind: 'scan', timeS: stampS, points }, ids: Int32Array.from(measured, ({ id }) => id) }
  }

  #landmarks(view: Viewpoint, count: number): Echo[] {
    const { maxRangeM, flickerDb, oneSided } = this.#model
    const [x, y, z] = view.now.positionM
    const seen: { landmark: Landmark; strengthDb: number }[] = []
    for (const cell of this.#scene.around(view.now.positionM)) {
      for (const landmark of cell) {
        const p = landmark.positionM
        const rangeM2 = (p[0] - x) ** 2 + (p[1] - y) ** 2 + (p[2] - z) ** 2
        if (rangeM2 > maxRangeM ** 2) continue
        const local = inFrame(view.now, p)
        if (!this.#inView(local) || (local[1] < 0 && lot(landmark, 0.618034) < oneSided)) continue
        const strengthDb = landmark.strengthDb - 10 * Math.log10(rangeM2) + this.#random.normal(flickerDb)
        seen.push({ landmark, strengthDb })
      }
    }
    return seen
      .sort((a, b) => b.strengthDb - a.strengthDb)
      .slice(0, count)
      .map(({ landmark, strengthDb }) => this.#returnFrom(view, landmark, strengthDb))
  }

  /** An echo that goes out directly and comes back by the floor has half the path of each way. */
  #returnFrom(view: Viewpoint, landmark: Landmark, strengthDb: number): Echo {
    const direct = echoOf(view, landmark.id, landmark.positionM, ZERO, strengthDb)
    if (!this.#ground || lot(landmark, 0.414214) >= this.#model.floorEchoes) return direct
    const [x, y, z] = landmark.positionM
    const image = echoOf(view, landmark.id, [x, y, 2 * this.#ground.heightM(x, y) - z], ZERO, strengthDb)
    return { ...direct, rangeRateMps: (direct.rangeRateMps + image.rangeRateMps) / 2 }
  }

  #movers(view: Viewpoint, timeS: number): Echo[] {
    const velocity = scale(sub(view.after.positionM, view.before.positionM), 0.5 / DIFFERENCE_S)
    const { movers, traffic, points } = this.#model
    return [
      ...this.#passerby.points(timeS, view.now, velocity, movers * points),
      ...(this.#traffic?.points(timeS, view.now, velocity, traffic * points) ?? []),
    ]
      .map((p) => echoOf(view, POINT_ID.mover, p.positionM, p.velocityMps, 25 + this.#random.normal(4)))
      .filter((echo) => this.#inView(echo.positionM))
  }

  /** Half are false alarms; half are multipath, with a real target's Doppler in another direction. */
  #ghost(real: Echo[]): Echo {
    const random = this.#random
    const source = random.index(2) ? real[random.index(real.length)] : undefined
    return {
      id: POINT_ID.ghost,
      positionM: this.#somewhereInView(random.uniform(1, this.#model.maxRangeM)),
      rangeRateMps: source?.rangeRateMps ?? random.uniform(-GHOST_DOPPLER_MPS, GHOST_DOPPLER_MPS),
      strengthDb: 22 + random.normal(4),
    }
  }

  #measure(echo: Echo): { id: number; rangeM: number; values: number[] } {
    const model = this.#model
    const random = this.#random
    const rangeM = Math.abs(norm(echo.positionM) + random.normal(model.rangeNoiseM))
    const across = radians(random.normal(model.azimuthNoiseDeg))
    const upward = model.flat ? 0 : radians(random.normal(model.elevationNoiseDeg))
    const [azimuth, elevation] = anglesOf(
      model.noiseInSines ? misread(echo, model, across, upward) : misread(echo, model, 0, 0),
    )
    const position = model.noiseInSines
      ? fromSpherical(rangeM, azimuth, model.flat ? 0 : elevation)
      : fromSpherical(rangeM, azimuth + across, model.flat ? 0 : elevation + upward)
    let doppler = (1 + model.dopplerScaleError) * echo.rangeRateMps + random.normal(model.dopplerNoiseMps)
    const span = 2 * model.dopplerWrapMps
    if (span > 0) doppler -= span * Math.round(doppler / span)
    if (model.dopplerStepMps > 0) doppler = model.dopplerStepMps * Math.round(doppler / model.dopplerStepMps)
    return { id: echo.id, rangeM, values: [...position, doppler + model.dopplerZeroMps, echo.strengthDb] }
  }

  #inView(positionM: Vec3): boolean {
    const [azimuth, elevation] = anglesOf(positionM)
    return (
      Math.abs(degrees(azimuth)) <= this.#model.azimuthFovDeg &&
      Math.abs(degrees(elevation)) <= this.#model.elevationFovDeg &&
      norm(positionM) >= MIN_RANGE_M
    )
  }

  #somewhereInView(rangeM: number): Vec3 {
    const within = (halfAngleDeg: number): number =>
      radians(this.#random.uniform(-halfAngleDeg, halfAngleDeg))
    return fromSpherical(rangeM, within(this.#model.azimuthFovDeg), within(this.#model.elevationFovDeg))
  }
}

/** A number from 0 to 1 that stays with a landmark. */
const lot = ({ id }: Landmark, irrational: number): number => (id * irrational) % 1

/** An antenna array measures the sines of the angles from its two planes of symmetry. */
function misread(
  { positionM, rangeRateMps }: Echo,
  model: RadarModel,
  acrossNoise: number,
  upwardNoise: number,
): Vec3 {
  const { azimuthScaleError, elevationScaleError, azimuthPerDopplerDeg } = model
  if (
    [azimuthScaleError, elevationScaleError, azimuthPerDopplerDeg, acrossNoise, upwardNoise].every(
      (value) => value === 0,
    )
  )
    return positionM
  const [ahead, left, up] = normalize(positionM)
  const y = (1 + azimuthScaleError) * left + radians(azimuthPerDopplerDeg) * rangeRateMps + acrossNoise
  const z = (1 + elevationScaleError) * up + upwardNoise
  return [Math.sign(ahead) * Math.sqrt(Math.max(1e-4, 1 - y * y - z * z)), y, z]
}

/** Doppler is the change of range between two poses: no lever-arm formula that the filter could share. */
function echoOf(view: Viewpoint, id: number, worldM: Vec3, velocityMps: Vec3, strengthDb: number): Echo {
  const rangeFrom = (pose: Pose, afterS: number): number =>
    norm(sub(addScaled(worldM, velocityMps, afterS), pose.positionM))
  const change = rangeFrom(view.after, DIFFERENCE_S) - rangeFrom(view.before, -DIFFERENCE_S)
  return { id, positionM: inFrame(view.now, worldM), rangeRateMps: change / (2 * DIFFERENCE_S), strengthDb }
}

const radarPose = (imu: Pose, mount: Mount): Pose => ({
  attitude: mat3.mul(imu.attitude, mount.rotation),
  positionM: add(imu.positionM, mat3.apply(imu.attitude, mount.translationM)),
})

const inFrame = (pose: Pose, worldM: Vec3): Vec3 =>
  mat3.applyTransposed(pose.attitude, sub(worldM, pose.positionM))

const anglesOf = ([x, y, z]: Vec3): [azimuth: number, elevation: number] => [
  Math.atan2(y, x),
  Math.atan2(z, Math.sqrt(x * x + y * y)),
]

const fromSpherical = (rangeM: number, azimuth: number, elevation: number): Vec3 => [
  rangeM * Math.cos(elevation) * Math.cos(azimuth),
  rangeM * Math.cos(elevation) * Math.sin(azimuth),
  rangeM * Math.sin(elevation),
]
