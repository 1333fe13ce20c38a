import { Matrix } from 'ml-matrix'
import { mountDifference, movedMount, type Mount } from '../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import { radians } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { SoundImu, SoundRadar } from '../diagnosis/diagnose.ts'
import type { FilterNoise, FilterStart } from '../filter/tracking.ts'
import { carried, modesOf } from '../math/symmetric.ts'
import { measuredNoise } from './refinement/measured.ts'
import type { KnotState } from './refinement/motionModel.ts'
import { ACCEL_BIAS_WALK, GYRO_BIAS_WALK } from './refinement/Path.ts'
import type { Refinement } from './refinement/refine.ts'
import { eitherWay } from './verdict/uncertainty.ts'

export interface FilterSetup {
  start: FilterStart
  noise: FilterNoise
}

/** The widest uncertainty over which the filter's linearisation is still good. */
export const FILTER_REACH = [radians(5), radians(5), radians(5), 0.08, 0.08, 0.08, 0.02]
/** A direction whose sigma is over this share of the reach is one that the data leave open. */
const OPEN = 0.5
/** Only matched points use the range; this is the resolution of a 4 GHz sweep. */
const RANGE_SIGMA_M = 0.04
/** A start from the same data must count for little: 4 % of the information. */
const START_SIGMAS = 5

/**
 * Step 2, with the noise that the data showed. Given the first estimate, the filter starts from it and knows no
 * more than that it is within reach, so that its answer is its own. Otherwise it starts from the fit.
 */
export function setupFromFit(
  { fit, solution }: Refinement,
  radar = fit.radars[0]!,
  { first, knot = 0, sigmas = START_SIGMAS }: { first?: Mount; knot?: number; sigmas?: number } = {},
): FilterSetup {
  const measured = measuredNoise(fit.path, radar)
  const places = fit.layout.placesOf(radar.placed)
  const inReach = Matrix.diag(FILTER_REACH.map((value) => 1 / value))
  const covariance = solution.covariance.selection(places, places)
  const { isFlat, look, left } = radar.problem.antenna
  for (const axis of isFlat ? [look, left] : [])
    covariance.add(
      eitherWay([...mat3.apply(radar.mount.rotation, vec3.scale(axis, 2 * FILTER_REACH[0]!)), 0, 0, 0, 0]),
    )
  const modes = modesOf(carried(inReach, covariance))
  const away = modes.vectors
    .transpose()
    .mmul(inReach)
    .mmul(Matrix.columnVector(mountDifference(first ?? radar.mount, radar.mount)))
    .to1DArray()
  // The filter takes noise for motion, so directions that the data leave open are held where the fit has them.
  const isOpen = modes.values.map((value) => value > OPEN ** 2)
  const variances = modes.values.map((value, i) => {
    if (isOpen[i]) return 0
    return first ? Math.max(1, away[i]! ** 2) : Math.min(1, sigmas ** 2 * value)
  })
  const basis = Matrix.diag(FILTER_REACH).mmul(modes.vectors)
  const mount = movedMount(
    radar.mount,
    basis.mmul(Matrix.columnVector(away.map((d, i) => (isOpen[i] ? 0 : d)))).to1DArray(),
  )
  const factor = radar.noise.sigma('pointFactor')
  const { dopplerMps, azimuthRad, elevationRad } = radar.pointNoise
  return {
    start: startAt(
      fit.path.timesS[knot]!,
      fit.path.states[knot]!,
      mount,
      carried(basis, Matrix.diag(variances)),
      1,
    ),
    noise: {
      ...FIXED_NOISE,
      gyroDensity: measured.gyroDensity,
      accelDensity: measured.accelDensity,
      dopplerMps: dopplerMps * factor,
      azimuthRad: azimuthRad * factor,
      elevationRad: elevationRad * factor,
      scanVelocityMps: measured.scanVelocityMps,
    },
  }
}

/** Until the data give an answer, the filter runs from the user's guess, with cautious noise. */
export function setupFromGuess(
  imu: SoundImu,
  radar: SoundRadar,
  mount: Mount,
  timeS = imu.track.startS,
): FilterSetup {
  const sweep = radar.sweeps.find((next) => next.timeS + mount.timeOffsetS >= timeS)
  const v = mat3.apply(mount.rotation, sweep?.ego?.velocityMps ?? vec3.ZERO)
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
