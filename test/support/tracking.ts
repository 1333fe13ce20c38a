import { Tracker, type TrackerOptions } from '../../src/main/engine/filter/Tracker.ts'
import type { FilterNoise, FilterStart, ScanReport } from '../../src/main/engine/filter/tracking.ts'
import * as so3 from '../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../src/main/engine/math/mat3.ts'
import type { Random } from '../../src/main/engine/math/Random.ts'
import { radians } from '../../src/main/engine/math/units.ts'
import * as vec3 from '../../src/main/engine/math/vec3.ts'
import type { SensorEvent } from '../../src/main/engine/samples.ts'
import type { Truth } from '../../src/main/engine/simulation/SimulatedRig.ts'

/** The noise that the simulator really has. */
export const noiseOf = ({ imu, radar }: Truth): FilterNoise => ({
  gyroDensity: imu.gyroDensity,
  accelDensity: imu.accelDensity,
  gyroBiasWalk: imu.gyroBiasWalk,
  accelBiasWalk: imu.accelBiasWalk,
  dopplerMps: Math.hypot(radar.dopplerNoiseMps, radar.dopplerStepMps / Math.sqrt(12)),
  rangeM: radar.rangeNoiseM,
  azimuthRad: radians(radar.azimuthNoiseDeg),
  elevationRad: radians(radar.elevationNoiseDeg),
  scanVelocityMps: 0,
})

export const diagonalCovariance = (sigmas: readonly number[]): number[] =>
  sigmas.flatMap((sigma, i) => sigmas.map((_, j) => (i === j ? sigma ** 2 : 0)))

/** A start at time 0 whose errors are drawn from the sigmas that it states. */
export function startNear(
  truth: Truth,
  random: Random,
  [turn, shift, delay] = [radians(3), 0.05, 0.01],
): FilterStart {
  const sigma = {
    tiltRad: 0.01,
    velocityMps: 0.05,
    gyroBiasRadS: truth.imu.gyroBiasRadS,
    accelBiasMps2: truth.imu.accelBiasMps2,
  }
  const { attitude, positionM } = truth.poseAt(0)
  return {
    timeS: 0,
    state: {
      attitude: mat3.mul(so3.exp([random.normal(sigma.tiltRad), random.normal(sigma.tiltRad), 0]), attitude),
      velocityMps: vec3.add(truth.velocityAt(0), random.normal3(sigma.velocityMps)),
      positionM,
      gyroBiasRadS: vec3.ZERO,
      accelBiasMps2: vec3.ZERO,
    },
    sigma,
    mount: {
      rotation: mat3.mul(so3.exp(random.normal3(turn)), truth.mount.rotation),
      translationM: vec3.add(truth.mount.translationM, random.normal3(shift)),
      timeOffsetS: truth.mount.timeOffsetS + random.normal(delay),
    },
    mountCovariance: diagonalCovariance([turn, turn, turn, shift, shift, shift, delay]),
  }
}

export function track(events: Iterable<SensorEvent>, options: TrackerOptions) {
  const reports: ScanReport[] = []
  const tracker = new Tracker({ ...options, onScan: (report) => reports.push(report) })
  for (const event of events) tracker.push(event)
  tracker.flush()
  return { tracker, reports, estimate: tracker.estimate() }
}
