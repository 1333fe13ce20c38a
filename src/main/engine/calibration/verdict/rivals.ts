import { inverse, Matrix } from 'ml-matrix'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import { radians } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { mountDifference, type Mount } from '../../Mount.ts'
import { isPlausible, type Candidate } from '../first/firstEstimate.ts'
import { givenEvidence, isAnyGiven, withGiven } from '../given.ts'
import type { Fit } from '../refinement/Fit.ts'
import { priorMount } from '../refinement/priors.ts'
import { refine, refit, type Problem, type Refinement } from '../refinement/refine.ts'
import { dataCovariance } from '../refinement/solve.ts'
import { outvotes, sceneSupport } from './sceneSupport.ts'
import { rotationModes } from './uncertainty.ts'

export interface Choice {
  refinement: Refinement
  /** Other mounts that explain the data as well, and that nothing the user said rules out. */
  rivals: Mount[]
  /** Whether a reversed Doppler sign would explain them as well, as in planar motion. */
  isSignOpen: boolean
}

export interface CheckedChoice extends Choice {
  /** The angle to a mount that the given values rule out, although the scene speaks for it. */
  overruledRad: number | null
}

interface Contender extends Candidate {
  fit: Fit
}

/** A squared Mahalanobis distance under which two fits are the same solution. */
const SAME = 25
const WEAK_RAD = radians(1.5)
const NEAR_GUESS_RAD = radians(45)
const TWIN_RAD = radians(45)

/**
 * Some motions have several exact solutions: to a car, an upright radar ahead of the axle looks like an
 * upside-down one behind it. A covariance cannot show that, so every candidate is fitted and compared.
 */
export function chooseAmong(problem: Problem, candidates: readonly Candidate[]): CheckedChoice {
  const first = compare(problem, candidates)
  const { fit, solution } = first.refinement
  // Handedness shows only in motion that fixes all three angles; otherwise a reversed sign has won by chance.
  const isChance =
    fit.dopplerScale < 0 && rotationModes(dataCovariance(solution)).realEigenvalues[2]! > radians(10) ** 2
  const choice = isChance
    ? compare(
        problem,
        candidates.filter(({ dopplerSign }) => dopplerSign > 0),
      )
    : first
  return { ...choice, overruledRad: twinShownByScene(problem, choice.refinement, candidates) }
}

function compare(problem: Problem, candidates: readonly Candidate[]): Choice {
  const up = vec3.normalize(problem.imu.track.steadyForceMps2(problem.imu.track.startS, 3))
  const oddness = ({ mount, dopplerSign }: Candidate): number =>
    awayFromPrior(problem, mount, up) +
    2 * vec3.norm(so3.difference(withGiven(mount, problem.settings.given).rotation, mount.rotation)) +
    (dopplerSign < 0 ? 10 : 0)
  const likeliest = (some: readonly Candidate[]): Candidate =>
    some.reduce((a, b) => (oddness(b) < oddness(a) ? b : a))

  let start = likeliest(candidates.filter(({ cost }) => !(cost > 1.05 * candidates[0]!.cost)))
  for (let round = 0; ; round++) {
    const refinement = refine(problem, start)
    const own = asCandidate(problem, refinement, refinement.fit)
    const others = [
      ...candidates.filter((candidate) => candidate !== start && isPlausible(candidate, candidates[0]!)),
      ...turnedOver(refinement, own),
    ].map((candidate) => asCandidate(problem, refinement, refit(problem, refinement, candidate)))
    // Holding unseen directions at the prior costs a little, which the others, fitted freely, do not pay.
    if (others.length > 0) own.cost = asCandidate(problem, refinement, refit(problem, refinement, start)).cost
    // Errors of the model add up with the length of the run, and must not decide a tie.
    const margin = 30 + 0.05 * refinement.fit.knots.length
    const least = Math.min(own.cost, ...others.map(({ cost }) => cost))
    const tied = unrefuted([own, ...others].filter(({ cost }) => !(cost > least + margin)))
    start = likeliest(tied)
    const isOwn = start.dopplerSign === own.dopplerSign && distance(refinement, start.mount) < SAME
    if (isOwn || round === 1) return conclude(problem, refinement, own, tied, up)
  }
}

/**
 * Given values drag every candidate to themselves, so the scene never gets its vote. Here the distant ones are
 * fitted without them. Returns the angle to one that the scene prefers beyond doubt, or null.
 */
function twinShownByScene(
  problem: Problem,
  refinement: Refinement,
  candidates: readonly Candidate[],
): number | null {
  if (!isAnyGiven(problem.settings)) return null
  const angleTo = ({ mount }: { mount: Mount }): number =>
    vec3.norm(so3.difference(mount.rotation, refinement.fit.mount.rotation))
  const unaided = { ...problem, settings: {} }
  let own: number[] | undefined
  for (const candidate of candidates) {
    if (!isPlausible(candidate, candidates[0]!) || angleTo(candidate) < TWIN_RAD) continue
    const twin = refit(unaided, refinement, candidate)
    own ??= sceneSupport(refinement.fit)
    if (angleTo(twin) > TWIN_RAD && outvotes(sceneSupport(twin), own)) return angleTo(twin)
  }
  return null
}

/** Where one direction of rotation is weak, the lever arm may hang on it in a way that no slope shows. */
function turnedOver({ solution }: Refinement, own: Candidate): Candidate[] {
  const modes = rotationModes(dataCovariance(solution))
  const [, middle, weakest] = modes.realEigenvalues
  if (weakest! < WEAK_RAD ** 2 || middle! > weakest! / 9) return []
  const axis = vec3.at(modes.eigenvectorMatrix.getColumn(2))
  return [1, 2, 3].map((quarters) => {
    const rotation = mat3.mul(so3.exp(vec3.scale(axis, (quarters * Math.PI) / 2)), own.mount.rotation)
    return { ...own, mount: { ...own.mount, rotation } }
  })
}

function conclude(
  problem: Problem,
  refinement: Refinement,
  own: Candidate,
  tied: Candidate[],
  up: Vec3,
): Choice {
  const suitsGuess = ({ mount }: Candidate): boolean =>
    problem.settings.guess?.xyzw !== undefined && awayFromPrior(problem, mount, up) < NEAR_GUESS_RAD
  const others = tied.filter(
    (other) => other.dopplerSign !== own.dopplerSign || distance(refinement, other.mount) > 4,
  )
  const reversed =
    problem.radar.signFromRanges === 0 ? others.filter((o) => o.dopplerSign !== own.dopplerSign) : []
  const sameSign = others.filter((other) => other.dopplerSign === own.dopplerSign)
  // The stated sign is taken on trust, unless the guess speaks for the other one.
  const rivals = suitsGuess(own) ? sameSign.filter(suitsGuess) : [...sameSign, ...reversed.filter(suitsGuess)]
  return {
    refinement,
    rivals: rivals.map(({ mount }) => mount),
    isSignOpen: reversed.length > 0 && !suitsGuess(own),
  }
}

function unrefuted(tied: Contender[]): Contender[] {
  if (tied.length === 1) return tied
  const supports = tied.map(({ fit }) => sceneSupport(fit))
  return tied.filter((_, i) => !supports.some((support) => outvotes(support, supports[i]!)))
}

function asCandidate(problem: Problem, { noise }: Refinement, fit: Fit): Contender {
  const offGiven = Matrix.columnVector(
    mountDifference(withGiven(fit.mount, problem.settings.given), fit.mount),
  )
  const cost = fit.weigh(noise).deviance + givenEvidence(fit.mount, problem.settings).gradient.dot(offGiven)
  return { mount: fit.mount, dopplerSign: fit.dopplerScale < 0 ? -1 : 1, cost, fit }
}

function distance({ fit, solution }: Refinement, mount: Mount): number {
  const difference = Matrix.columnVector(mountDifference(mount, fit.mount))
  return inverse(solution.covariance).mmul(difference).dot(difference)
}

const awayFromPrior = ({ settings }: Problem, mount: Mount, up: Vec3): number =>
  vec3.norm(so3.difference(priorMount(mount, up, settings, 0).rotation, mount.rotation))
