import { inverse, Matrix } from 'ml-matrix'
import { range } from '../../math/statistics.ts'
import { givenEvidence } from '../given.ts'
import type { CalibrationSettings } from '../settings.ts'
import { carry, evidenceOf, sumOf, type Evidence } from './Evidence.ts'
import type { Fit, Innovations } from './Fit.ts'
import { observabilityOf } from './observability.ts'
import { priorMount, priorSigmas, pullToward } from './priors.ts'

/** A radar's assumed wavelength, and the beam of a flat one, put a few per cent on every Doppler value. */
export const DOPPLER_SCALE_SIGMA = 0.05
/** Noise pulls on the scale. It is held stiffly enough that misjudging that pull altogether moves it this much. */
const MAX_SCALE_BIAS = 0.05
const USUAL_PULL = 200
const MOUNT_PARAMETERS = range(7)

export interface Beliefs {
  settings: CalibrationSettings
  expectedOffsetS: number
}

export interface Solution {
  /** The Gauss–Newton step of all eight parameters. */
  step: number[]
  /** Of the seven axes. */
  covariance: Matrix
  /** Carries any stretch's evidence on the eight parameters onto the observed directions of the seven axes. */
  toObserved: Matrix
  /** The same for evidence on the seven. */
  projection: Matrix
  /** The data's evidence on those directions, and the prior's; the user's values are in neither. */
  data: Evidence
  prior: Evidence
  dopplerScaleSigma: number
}

/** What noise does to the fit, known once the noise is. */
export interface NoiseEffects {
  /** Directions that only this excites are dropped from the data, and so fall back to the prior. */
  spurious: Matrix
  volumeGradient: number[]
}

export function solve(
  fit: Fit,
  innovations: Innovations,
  beliefs: Beliefs,
  effects: NoiseEffects | null,
): Solution {
  const all = evidenceOf(innovations)
  if (effects) all.gradient.add(Matrix.columnVector(effects.volumeGradient))
  const stiffness = Math.abs(effects?.volumeGradient[7] ?? USUAL_PULL) / MAX_SCALE_BIAS
  const priorInformation = Math.max(DOPPLER_SCALE_SIGMA ** -2, stiffness - all.information.get(7, 7))
  const scaleInformation = all.information.get(7, 7) + priorInformation
  const scaleGradient = all.gradient.get(7, 0) - Math.log(Math.abs(fit.dopplerScale)) * priorInformation
  all.information.set(7, 7, scaleInformation)
  all.gradient.set(7, 0, scaleGradient)
  const byScale = all.information.selection(MOUNT_PARAMETERS, [7]).div(-scaleInformation)
  const withoutScale = Matrix.eye(7, 8).setSubMatrix(byScale, 0, 7)

  const sigmas = priorSigmas(fit.mount, beliefs.settings)
  const { information } = carry(withoutScale, all)
  const { projection, trusted } = effects
    ? observabilityOf(information, effects.spurious, sigmas)
    : { projection: Matrix.eye(7), trusted: information }
  const toObserved = projection.mmul(withoutScale)
  const data = carry(toObserved, all)

  const target = priorMount(fit.mount, fit.up(), beliefs.settings, beliefs.expectedOffsetS)
  const prior = pullToward(target, fit.mount, Matrix.diag(sigmas.map((sigma) => sigma ** -2)))
  const known = sumOf([prior, givenEvidence(fit.mount, beliefs.settings)])
  const total = sumOf([data, known])
  const step = inverse(total.information).mmul(total.gradient)
  const covariance = inverse(Matrix.add(trusted, known.information))
  const scaleVariance = 1 / scaleInformation + byScale.transpose().mmul(covariance).mmul(byScale).get(0, 0)
  return {
    step: [...step.to1DArray(), scaleGradient / scaleInformation + byScale.dot(step)],
    covariance,
    toObserved,
    projection,
    data,
    prior,
    dopplerScaleSigma: Math.sqrt(scaleVariance),
  }
}

/** Of the seven axes, without the user's values. */
export const dataCovariance = ({ data, prior }: Solution): Matrix =>
  inverse(Matrix.add(data.information, prior.information))
