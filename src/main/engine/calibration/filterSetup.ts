import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import type { SoundImu, SoundRadar } from '../diagnosis/diagnose.ts'
import type { FilterNoise, FilterStart } from '../filter/tracking.ts'
import * as mat3 from '../math/mat3.ts'
import { fromRollPitchYaw } from '../math/rotation.ts'
import { symmetric } from '../math/symmetric.ts'
import { radians } from '../math/units.ts'
import * as vec3 from '../math/vec3.ts'
import type { Mount } from '../Mount.ts'
import { measuredNoise } from './refinement/measured.ts'
import type { KnotState } from './refinement/motionModel.ts'
import { ACCEL_BIAS_WALK, GYRO_BIAS_WALK } from './refinement/noiseModel.ts'
import type { Refinement } from './refinement/refine.ts'

export interface FilterSetup {
  start: FilterStart
  noise: FilterNoise
}

/** The widest uncertainty over which the filter's linearisation is still good. */
export const FILTER_REACH = [radians(5), radians(5), radians(5), 0.08, 0.08, 0.08, 0.02]
/** Only matched points use the range; this is the resolution of a 4 GHz sweep. */
const RANGE_SIGMA_M = 0.04
/** The start comes from the same data, so it must count for little: 4 % of the information. */
const START_SIGMAS = 5

/** Step 2 from the best start there is, with the noise that the data showed. */
export function setupFromFit(refinement: Refinement): FilterSetup {
  const { fit, solution, pointNoise, noise } = refinement
  const measured = measuredNoise(refinement)
  const reach = Matrix.diag(FILTER_REACH)
  const inReach = Matrix.diag(FILTER_REACH.map((value) => 1 / value))
  const modes = new EigenvalueDecomposition(symmetric(inReach.mmul(solution.covariance).mmul(inReach)))
  // The filter takes noise for motion, so directions that the data leave open are held.
  const variances = modes.realEigenvalues.map((value) =>
    value > 1 ? 0 : Math.min(1, START_SIGMAS ** 2 * value),
  )
  const basis = reach.mmul(modes.eigenvectorMatrix)
  const covariance = basis.mmul(Matrix.diag(variances)).mmul(basis.transpose())
  return {
    start: startAt(fit.imuTimesS()[0]!, fit.states[0]!, fit.mount, covariance, 1),
    noise: {
      ...FIXED_NOISE,
      gyroDensity: measured.gyroDensity,
      accelDensity: measured.accelDensity,
      dopplerMps: pointNoise.dopplerMps * noise.pointFactor,
      azimuthRad: pointNoise.azimuthRad * noise.pointFactor,
      elevationRad: pointNoise.elevationRad * noise.pointFactor,
      scanVelocityMps: measured.scanVelocityMps,
    },
  }
}

/** Until the data give an answer, the filter runs from the user's guess, with cautious noise. */
export function setupFromGuess(imu: SoundImu, radar: SoundRadar, mount: Mount): FilterSetup {
  const timeS = imu.track.startS
  const v = mat3.apply(mount.rotation, radar.sweeps[0]?.ego?.velocityMps ?? vec3.ZERO)
  const state = {
    v,
    g: vec3.scale(imu.track.steadyForceMps2(timeS, 1), -1),
    gyroBias: vec3.ZERO,
    accelBias: vec3.ZERO,
  }
  return {
    start: startAt(timeS, state, mount, Matrix.diag(FILTER_REACH.map((sigma) => sigma ** 2)), 5),
    noise: {
      ...FIXED_NOISE,
      gyroDensity: Math.max(1e-3, ...imu.noise.gyroDensity),
      accelDensity: Math.max(1e-2, ...imu.noise.accelDensity),
      dopplerMps: Math.max(0.05, radar.scale.stepMps / 2),
      azimuthRad: radians(4),
      elevationRad: radians(6),
      scanVelocityMps: 0.02,
    },
  }
}

const FIXED_NOISE = { gyroBiasWalk: GYRO_BIAS_WALK, accelBiasWalk: ACCEL_BIAS_WALK, rangeM: RANGE_SIGMA_M }

function startAt(
  timeS: number,
  knot: KnotState,
  mount: Mount,
  covariance: Matrix,
  doubt: number,
): FilterStart {
  const [x, y, z] = vec3.scale(knot.g, -1)
  const attitude = fromRollPitchYaw([Math.atan2(y, z), Math.atan2(-x, Math.hypot(y, z)), 0])
  return {
    timeS,
    state: {
      attitude,
      velocityMps: mat3.apply(attitude, knot.v),
      positionM: vec3.ZERO,
      gyroBiasRadS: knot.gyroBias,
      accelBiasMps2: knot.accelBias,
    },
    sigma: {
      tiltRad: 0.02 * doubt,
      velocityMps: 0.1 * doubt,
      gyroBiasRadS: 0.002 * doubt,
      accelBiasMps2: 0.05 * doubt,
    },
    mount,
    mountCovariance: covariance.to1DArray(),
  }
}
