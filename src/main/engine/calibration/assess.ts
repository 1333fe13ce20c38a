import { inverse, Matrix } from 'ml-matrix'
import { diagnose, type Diagnosis } from '../diagnosis/diagnose.ts'
import { findDopplerWrap } from '../diagnosis/doppler.ts'
import type { Finding } from '../Finding.ts'
import * as mat3 from '../math/mat3.ts'
import { fromQuaternion } from '../math/rotation.ts'
import { range, spread } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import type { Mount } from '../Mount.ts'
import { BEARING_STRIDE } from '../radar/bearings.ts'
import type { Sweep } from '../radar/Sweep.ts'
import type { SensorData } from '../samples.ts'
import { align, findNoOverlap, mirroredFinding } from './alignment.ts'
import { estimateOf, isSettled } from './estimate.ts'
import { FilterRun } from './FilterRun.ts'
import { setupFromFit } from './filterSetup.ts'
import type { FirstEstimate } from './first/firstEstimate.ts'
import { givenAxes, givenEvidence, withGiven } from './given.ts'
import { inlierFraction, measuredNoise } from './refinement/measured.ts'
import { priorSigmas } from './refinement/priors.ts'
import type { Problem, Refinement } from './refinement/refine.ts'
import type { CalibrationResult, FitPlots } from './result.ts'
import { toleranceByAxis, tolerancesOf, type CalibrationSettings } from './settings.ts'
import { adviseMotion } from './verdict/advice.ts'
import { judge, type Judgement } from './verdict/judge.ts'
import { chooseAmong, type Choice } from './verdict/rivals.ts'
import { sigmasFrom, statusesFrom } from './verdict/uncertainty.ts'

export interface Assessment {
  result: CalibrationResult
  diagnosis: Diagnosis
  timing: FitPlots['timing']
  /** Null, like `filter`, when no fit could be made. */
  refinement: Refinement | null
  filter: FilterRun | null
}

type Outcome = Judgement & Pick<Assessment, 'refinement' | 'filter'>

/** The whole method: diagnosis, first estimate, refinement, filter and verdict. */
export function assess(
  data: SensorData,
  settings: CalibrationSettings,
  known: readonly Finding[] = [],
): Assessment {
  const diagnosis = diagnose(data)
  const { imu, radar, imuSummary, radarSummary } = diagnosis
  const { first, findings: ofClocks } = align(diagnosis, settings)
  const findings = [...known, ...diagnosis.findings]
  const problem = imu &&
    radar &&
    first && { imu, radar, settings, trust: first.trust, expectedOffsetS: first.expectedOffsetS }
  const outcome = (problem && fitted(problem, first)) ?? unfitted(settings, [...findings, ...ofClocks])
  const { refinement, filter, covariance } = outcome
  // A match of far-apart clocks that the refinement then rejects was no match.
  const isFalseMatch = first?.far && outcome.findings.some(({ code }) => code === 'model-misfit')
  findings.push(...(isFalseMatch ? findNoOverlap(diagnosis, settings) : ofClocks))
  findings.push(
    ...outcome.findings.filter(
      (found) => !findings.some((f) => f.code === found.code && f.severity === found.severity),
    ),
  )

  const tolerances = tolerancesOf(settings)
  const mount = withGiven(outcome.mount, settings.given)
  const sigmas = sigmasFrom(covariance)
  const basis = {
    tolerances: toleranceByAxis(tolerances),
    unobserved: outcome.unobserved,
    given: givenAxes(mount, settings),
  }
  const statuses = statusesFrom(sigmas, basis)
  const hasFailed = findings.some(({ severity }) => severity === 'error')
  if (!hasFailed) findings.push(...adviseMotion(statuses, refinement?.fit.up() ?? null))

  const last = refinement?.fit.states.at(-1)
  const result: CalibrationResult = {
    verdict: hasFailed ? 'fail' : refinement && statuses.every(isSettled) ? 'pass' : 'incomplete',
    // A fit that has failed its checks vouches for none of its axes, however small their sigmas.
    ...estimateOf(
      mount,
      sigmas,
      hasFailed ? statuses.map((s) => (s === 'converged' ? 'weak' : s)) : statuses,
    ),
    findings,
    tolerances,
    covariance: covariance.to1DArray(),
    biases: last ? { gyroRadS: last.gyroBias, accelMps2: last.accelBias } : null,
    noise: refinement && measuredNoise(refinement),
    ...(refinement &&
      radar && { directions: { lookRadar: meanBearing(radar.sweeps), upImu: refinement.fit.up() } }),
    data: {
      durationS: imuSummary?.durationS ?? 0,
      imuSamples: imuSummary?.samples ?? 0,
      scans: radarSummary?.scans ?? 0,
      points: radarSummary?.points ?? 0,
      inlierFraction: refinement ? inlierFraction(refinement.fit.knots) : 0,
    },
  }
  return { result, diagnosis, timing: first?.timing ?? [], refinement, filter }
}

function fitted(problem: Problem, first: FirstEstimate): Outcome | null {
  const choice = chooseAmong(problem, first.candidates)
  const { refinement } = choice
  const { dopplerScale } = refinement.fit
  const { imu, radar, settings } = problem
  const filter = new FilterRun({
    ...setupFromFit(refinement),
    imu,
    radar,
    dopplerScale,
    matcher: settings.matcher,
  })
  const judgement = judge(problem, choice, filter.estimate().mount, first.far?.doubtS ?? 0)
  if (!judgement) return null
  const findings = [...dopplerFindings(problem, choice, judgement), ...judgement.findings]
  return { ...judgement, findings, refinement, filter }
}

function dopplerFindings(
  { radar }: Problem,
  { refinement: { fit }, isSignOpen }: Choice,
  judgement: Judgement,
): Finding[] {
  const expected = fit.knots.flatMap(({ sweep }, k) =>
    sweep ? [{ bearings: sweep.bearings, velocityMps: fit.expectedVelocityMps(k) }] : [],
  )
  const wrap = findDopplerWrap(expected, radar.scale)
  const findings = wrap ? [wrap] : []
  // Where nothing fits, which handedness fits less badly means nothing.
  if (judgement.findings.some(({ code }) => code === 'model-misfit')) return findings
  if (fit.dopplerScale < 0) findings.push(mirroredFinding(radar))
  else if (isSignOpen) {
    const message =
      "This motion cannot check Doppler's sign, which was taken as positive for receding targets. If it is " +
      'not, the radar comes out facing the opposite way: compare the result with the rig, or give a rough guess.'
    findings.push({ code: 'sign-unchecked', severity: 'warning', message })
  }
  return findings
}

export const guessedMount = ({ guess }: CalibrationSettings): Mount => ({
  rotation: guess?.xyzw ? fromQuaternion(guess.xyzw) : mat3.IDENTITY,
  translationM: guess?.translationM ?? vec3.ZERO,
  timeOffsetS: guess?.timeOffsetS ?? 0,
})

/** With no fit, all that is known is the prior and what the user gave. */
function unfitted(settings: CalibrationSettings, found: readonly Finding[]): Outcome {
  const mount = withGiven(guessedMount(settings), settings.given)
  const information = Matrix.diag(priorSigmas(mount, settings).map((sigma) => sigma ** -2))
  const covariance = inverse(information.add(givenEvidence(mount, settings).information))
  const given = givenAxes(mount, settings)
  const isExplained = found.some(
    ({ code, severity }) =>
      severity === 'error' || ['no-motion', 'steady-motion', 'no-overlap'].includes(code),
  )
  const message =
    'There are too few usable scans alongside the IMU for a fit: it takes some seconds of motion, with three ' +
    'or more static targets in each scan. Record for longer, facing walls or other fixed objects.'
  return {
    mount,
    covariance,
    unobserved: range(7).filter((i) => !given.includes(i)),
    findings: isExplained ? [] : [{ code: 'too-little-data', severity: 'warning', message }],
    refinement: null,
    filter: null,
  }
}

function meanBearing(sweeps: readonly Sweep[]): Vec3 {
  let [total, count] = [vec3.ZERO, 0]
  for (const { bearings } of spread(sweeps, 200)) {
    for (let o = 0; o < bearings.length; o += BEARING_STRIDE, count++)
      total = vec3.add(total, vec3.at(bearings, o))
  }
  return vec3.scale(total, 1 / (count || 1))
}
