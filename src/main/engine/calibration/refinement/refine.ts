import type { Matrix } from 'ml-matrix'
import type { SoundImu, SoundRadar } from '../../diagnosis/diagnose.ts'
import { median, range } from '../../math/statistics.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Candidate } from '../first/firstEstimate.ts'
import { Fit, type Innovations } from './Fit.ts'
import { dropPassersBy, knotsOf } from './knots.ts'
import { PARAMETER_COUNT } from './motionModel.ts'
import { roughNoise, scanVariance, tuneNoise, type ModelNoise } from './noiseModel.ts'
import { spuriousInformation } from './observability.ts'
import { initialPointNoise, observe, type PointMixture } from './pointModel.ts'
import { solve, type Beliefs, type NoiseEffects, type Solution } from './solve.ts'

export interface Problem extends Beliefs {
  imu: SoundImu
  radar: SoundRadar
  /** In each scan's own velocity, from the first estimate. */
  trust: Float64Array
}

export interface Refinement {
  fit: Fit
  pointNoise: PointMixture
  noise: ModelNoise
  spurious: Matrix
  /** Both at the final estimate. */
  innovations: Innovations
  solution: Solution
}

/** The largest step in rotation, lever arm, offset and scale over which the linear model holds. */
const MAX_STEP = [0.5, 0.5, 0.5, 2, 2, 2, 0.06, 0.3]
/** χ² of three degrees of freedom passes this once in a thousand times. */
const OUTLIER_SURPRISE = 16

/** Step 3: Gauss–Newton over all the data, with the noise estimated along the way. */
export function refine(problem: Problem, start: Candidate): Refinement {
  const { imu, radar } = problem
  const knots = knotsOf(radar, problem.trust, imu.track, start.mount.timeOffsetS)
  const fit = new Fit(imu, knots, start.mount, start.dopplerSign)
  let noise = roughNoise(fit)
  fitWholeScans(fit, noise, problem)

  const traits = { dopplerStepMps: radar.scale.stepMps, isFlat: radar.isFlat }
  let pointNoise = initialPointNoise(traits)
  const takePoints = (slackMps: number): void => {
    const expectations = knots.map(({ bearings }, k) => {
      const lateMps = noise.jitterS * vec3.norm(fit.motions[k]!.changeMps2)
      const slack = Math.sqrt(slackMps ** 2 + lateMps ** 2 / 3 + scanVariance(fit, k, noise))
      return bearings && { bearings, velocityMps: fit.expectedVelocityMps(k), slackMps: slack }
    })
    const observed = observe(expectations, pointNoise, traits)
    pointNoise = observed.noise
    knots.forEach((knot, k) => {
      knot.observation = observed.observations[k]!
      knot.trust = Math.min(1, OUTLIER_SURPRISE / (fit.surprise(k, noise) ?? 0)) ** 2
    })
  }

  for (const slackMps of [0.06, 0.03, 0.01]) {
    takePoints(slackMps)
    iterate(fit, noise, problem)
  }
  dropPassersBy(knots, (k) => fit.expectedVelocityMps(k), pointNoise)
  for (const factors of [[4], [2]]) {
    takePoints(0)
    noise = tuneNoise(fit, noise, factors)
    iterate(fit, noise, problem)
  }
  const spurious = spuriousInformation(fit, noise)
  const effects = { spurious, volumeGradient: fit.volumeGradient(noise) }
  for (let i = 0, lastRound = 5; ; i++) {
    takePoints(0)
    const innovations = fit.innovations(noise)
    const solution = solve(fit, innovations, problem, effects)
    if (isStepWithin(solution, 0.1) || i === lastRound)
      return { fit, pointNoise, noise, spurious, innovations, solution }
    if (isSmall(solution.step)) fit.advance(innovations, solution.step)
    else if (!returnToPrior(fit, noise, problem, effects)) lastRound = i + 1
  }
}

/**
 * Walks the unobserved directions back to the prior, with the observations frozen. Where those directions are
 * curved, as on a turntable, the walk can leave the data behind; the fit then stays where it was.
 */
function returnToPrior(fit: Fit, noise: ModelNoise, beliefs: Beliefs, effects: NoiseEffects): boolean {
  const goBack = fit.bookmark()
  const allowed = fit.weigh(noise).deviance + 100 + 0.2 * fit.knots.length
  for (let i = 0; i < 10; i++) if (isSmall(iterate(fit, noise, beliefs, effects).step)) break
  if (fit.weigh(noise).deviance < allowed) return true
  goBack()
  return false
}

/** Fits the observations of a finished refinement from another start, so that the two costs compare. */
export function refit(problem: Problem, { fit: other, noise }: Refinement, start: Candidate): Fit {
  const fit = new Fit(problem.imu, other.knots, start.mount, start.dopplerSign)
  settleStates(fit, noise)
  for (let i = 0; i < 12; i++) if (isStepWithin(iterate(fit, noise, problem), 0.3)) break
  return fit
}

/** Each scan counts as its own ego-velocity, which needs no good mount to pick the static points. */
function fitWholeScans(fit: Fit, noise: ModelNoise, beliefs: Beliefs): void {
  settleStates(fit, noise)
  for (let i = 0; i < 10; i++) {
    const surprises = fit.knots.map((_, k) => fit.surprise(k, noise))
    const scale = Math.max(OUTLIER_SURPRISE / 2, 4 * median(surprises.filter((value) => value !== null)))
    fit.knots.forEach((knot, k) => (knot.trust = 1 / (1 + (surprises[k] ?? 0) / scale) ** 2))
    if (isStepWithin(iterate(fit, noise, beliefs), 1) && i >= 2) break
  }
}

/** The Jacobians are made of the states, so those come first. */
function settleStates(fit: Fit, noise: ModelNoise): void {
  fit.advance({ residual: fit.weigh(noise).residual, columns: [] }, Array<number>(PARAMETER_COUNT).fill(0))
}

function iterate(
  fit: Fit,
  noise: ModelNoise,
  beliefs: Beliefs,
  effects: NoiseEffects | null = null,
): Solution {
  const innovations = fit.innovations(noise)
  const solution = solve(fit, innovations, beliefs, effects)
  fit.advance(innovations, bounded(solution.step))
  return solution
}

function bounded(step: readonly number[]): number[] {
  const excess = Math.max(1, ...step.map((value, i) => Math.abs(value) / MAX_STEP[i]!))
  return step.map((value) => (Number.isFinite(excess) ? value / excess : 0))
}

const isStepWithin = ({ step, covariance }: Solution, sigmas: number): boolean =>
  range(7).every((i) => Math.abs(step[i]!) < sigmas * Math.sqrt(covariance.get(i, i)))

const isSmall = (step: readonly number[]): boolean =>
  step.every((value, i) => Math.abs(value) < MAX_STEP[i]! / 20)
