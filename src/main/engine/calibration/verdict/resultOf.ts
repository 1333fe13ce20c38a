import { Matrix } from 'ml-matrix'
import { AXES } from '../../../../shared/calibration/axes.ts'
import { estimateOf, isSettled } from '../../../../shared/calibration/estimate.ts'
import type { Finding } from '../../../../shared/calibration/Finding.ts'
import type { Mount } from '../../../../shared/calibration/Mount.ts'
import type {
  AxisStatus,
  CalibrationResult,
  FilterOpinion,
  VehiclePose,
} from '../../../../shared/calibration/result.ts'
import {
  toleranceByAxis,
  tolerancesOf,
  type CalibrationSettings,
} from '../../../../shared/calibration/settings.ts'
import * as mat3 from '../../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../../shared/math/rotation.ts'
import { range, sum } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import { inverseOf } from '../../math/symmetric.ts'
import type { Attempt } from '../Attempt.ts'
import { givenAxes, givenEvidence, withGiven } from '../given.ts'
import { PRIOR_SIGMAS } from '../refinement/blocks/MountBlock.ts'
import { inlierFraction, measuredNoise } from '../refinement/measured.ts'
import { adviseMotion } from './advice.ts'
import type { Case } from './Check.ts'
import { findingsOf, ledByMainCause } from './findings.ts'
import { CHECKS, judge, type Judgement } from './judge.ts'
import { sigmasFrom, statusesFrom } from './uncertainty.ts'
import { mountView, vehicleView } from './views.ts'

/** `known` are the findings of the source. */
export function resultOf(attempt: Attempt, known: readonly Finding[], checks = CHECKS): CalibrationResult {
  const { subject, settings, diagnosis } = attempt
  const judgement = subject && judge(subject, mountView(subject.refinement.fit, subject.radar), checks)
  const mount = judgement?.view.pose ?? withGiven(guessedMount(settings), settings.given)
  const given = givenAxes(mount, settings)
  const covariance = judgement?.covariance ?? priorCovariance(mount, settings)
  const unobserved = (judgement?.unobserved ?? range(7)).filter((i) => !given.includes(i))

  const findings = [...known, ...findingsOf(attempt, judgement)]
  const hasFailed = findings.some(({ severity }) => severity === 'error')
  const tolerances = tolerancesOf(settings)
  // A fit that has failed its checks vouches for none of its axes, however small their sigmas.
  const statusesOf = (sigmas: number[], basis: { unobserved: number[]; given: number[] }): AxisStatus[] =>
    statusesFrom(sigmas, { ...basis, tolerances: toleranceByAxis(tolerances) }).map((s) =>
      hasFailed && s === 'converged' ? 'weak' : s,
    )
  const statuses = statusesOf(sigmasFrom(covariance), { unobserved, given })
  const budget = judgement && budgetOf(judgement)
  const causes = budget ? AXES.map((axis) => Object.keys(budget[axis])[0] ?? '') : []
  const path = subject?.refinement.fit.path
  const isDriving = subject?.radar.problem.isDriving ?? false
  if (!hasFailed)
    findings.push(
      ...adviseMotion(statuses, path?.up() ?? null, {
        isDriving: isDriving || settings.platform === 'ground',
        causes,
      }),
    )

  const onVehicle = ({ refinement: { fit }, radar }: Case, sensor: 'radar' | 'imu'): VehiclePose => {
    const judged = judge(subject!, vehicleView(fit, fit.vehicle!, sensor === 'radar' ? radar : null), checks)
    const sigmas = sigmasFrom(judged.covariance)
    const { rotation, translation } = estimateOf(
      judged.view.pose,
      sigmas,
      statusesOf(sigmas, { ...judged, given: [] }),
    )
    return {
      ...rotation,
      aheadOfAxle: { m: translation.m[0], sigmaM: translation.sigmaM[0], status: translation.status[0] },
    }
  }
  const last = path?.states.at(-1)
  const shortCauses = range(7).flatMap((i) =>
    isSettled(statuses[i]!) ? [] : (judgement?.findings.get(causes[i]!) ?? []),
  )
  return {
    verdict: hasFailed ? 'fail' : subject && statuses.every(isSettled) ? 'pass' : 'incomplete',
    ...estimateOf(mount, sigmasFrom(covariance), statuses),
    ...(subject?.refinement.fit.vehicle && {
      vehicle: { radar: onVehicle(subject, 'radar'), imu: onVehicle(subject, 'imu') },
    }),
    findings: ledByMainCause(findings, shortCauses),
    tolerances,
    covariance: covariance.to1DArray(),
    biases: last ? { gyroRadS: last.gyroBias, accelMps2: last.accelBias } : null,
    noise: subject && measuredNoise(subject.refinement.fit.path, subject.radar),
    ...(subject &&
      path &&
      budget && {
        directions: { lookRadar: subject.radar.problem.antenna.meanBearing, upImu: path.up() },
        sensors: subject.sensors,
        budget,
        ...opinionOf(subject),
      }),
    data: {
      durationS: diagnosis.imuSummary?.durationS ?? 0,
      imuSamples: diagnosis.imuSummary?.samples ?? 0,
      scans: diagnosis.radarSummary?.scans ?? 0,
      points: diagnosis.radarSummary?.points ?? 0,
      inlierFraction: subject ? inlierFraction(subject.radar.scans) : 0,
    },
  }
}

export const guessedMount = ({ guess }: CalibrationSettings): Mount => ({
  rotation: guess?.xyzw ? fromQuaternion(guess.xyzw) : mat3.IDENTITY,
  translationM: guess?.translationM ?? vec3.ZERO,
  timeOffsetS: guess?.timeOffsetS ?? 0,
})

/** With no fit, all that is known is the prior and what the user gave. A vehicle may be as long as a truck. */
function priorCovariance(mount: Mount, settings: CalibrationSettings): Matrix {
  const information = Matrix.diag(
    PRIOR_SIGMAS.map((sigma, i) => (settings.platform === 'ground' && i >= 3 && i < 6 ? 5 : sigma) ** -2),
  )
  return inverseOf(information.add(givenEvidence(mount, settings).information))
}

/** The largest share first. Those that round to nothing are left out. */
function budgetOf({ variances }: Judgement): NonNullable<CalibrationResult['budget']> {
  const sharesOf = (i: number): [string, number][] => {
    const own = Object.entries(variances).map(([name, values]): [string, number] => [
      name,
      Math.max(0, values[i]!) || 0,
    ])
    const kept = own.filter(([, value]) => value > 5e-4 * sum(own.map(([, other]) => other)))
    return kept
      .map(([name, value]): [string, number] => [name, value / sum(kept.map(([, other]) => other))])
      .sort((a, b) => b[1] - a[1])
  }
  return Object.fromEntries(AXES.map((axis, i) => [axis, Object.fromEntries(sharesOf(i))])) as ReturnType<
    typeof budgetOf
  >
}

/** Along what the filter only held, it knows no more than the refinement. */
function opinionOf({ filter, refinement: { fit, solution }, radar }: Case): { filter?: FilterOpinion } {
  if (!filter || !Number.isFinite(filter.covariance.sum() + sum(filter.mount.rotation))) return {}
  const places = fit.layout.placesOf(radar.placed)
  const sigmas = places.map((place, i) =>
    Math.sqrt(Math.max(filter.covariance.get(i, i), solution.covariance.get(place, place))),
  )
  const { rotation, translation, timeOffset } = estimateOf(filter.mount, sigmas, [])
  return {
    filter: {
      rotation: { xyzw: rotation.xyzw, sigmaDeg: rotation.sigmaDeg },
      translation: { m: translation.m, sigmaM: translation.sigmaM },
      timeOffset: { s: timeOffset.s, sigmaS: timeOffset.sigmaS },
    },
  }
}
