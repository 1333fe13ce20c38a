import { Matrix } from 'ml-matrix'
import { ROTATION } from '../../../../shared/calibration/axes.ts'
import { mountDifference, type Mount } from '../../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import { radians } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import { carried, inverseOf, modesOf } from '../../math/symmetric.ts'
import { isPlausible, type Candidate } from '../first/firstEstimate.ts'
import { givenEvidence, isAnyGiven, withGiven } from '../given.ts'
import { expectedRotation } from '../refinement/blocks/MountBlock.ts'
import { sumOf } from '../refinement/Evidence.ts'
import type { Fit } from '../refinement/Fit.ts'
import type { RadarProblem } from '../refinement/RadarFit.ts'
import { refine, refit, type Problem, type Refinement } from '../refinement/refine.ts'
import { informationOf, selector } from '../refinement/solve.ts'
import { outvotes, sceneSupport, unrefuted } from './sceneSupport.ts'

/** One radar with the IMU. */
export interface Solo extends Pick<Problem, 'imu' | 'vehicle' | 'spanS' | 'among'> {
  problem: RadarProblem
}

/** Another mount that explains the data as well, less the chosen one. */
export interface Rival {
  difference: number[]
  /** The same, leaving out what the IMU's pose on the vehicle differs by along with it. */
  onVehicle: number[]
}

export interface Doubts {
  /** The first estimate that led here. */
  first: Mount
  /** Those that nothing the user said rules out. */
  rivals: Rival[]
  /** Whether a reversed Doppler sign would explain the data as well, as in planar motion. */
  isSignOpen: boolean
  /** The angle to a mount that the given values rule out, although the scene speaks for it. */
  overruledRad: number | null
}

export interface Choice extends Doubts {
  refinement: Refinement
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
export function chooseAmong(solo: Solo, candidates: readonly Candidate[]): Choice {
  const first = compare(solo, candidates)
  // Handedness shows only in motion that fixes all three angles; otherwise a reversed sign has won by chance.
  // For a flat radar it always has, since a half turn in its plane does the same.
  const isChance =
    first.refinement.fit.radars[0]!.dopplerSign < 0 &&
    (solo.problem.antenna.isFlat || rotationModes(first.refinement).values[2]! > radians(10) ** 2)
  const choice = isChance
    ? compare(
        solo,
        candidates.filter(({ dopplerSign }) => dopplerSign > 0),
      )
    : first
  return { ...choice, overruledRad: twinShownByScene(solo, choice.refinement, candidates) }
}

function compare(solo: Solo, candidates: readonly Candidate[]): Omit<Choice, 'overruledRad'> {
  const { problem } = solo
  const oddness = ({ mount, dopplerSign }: Candidate): number =>
    awayFromExpected(solo, mount) +
    2 * vec3.norm(so3.difference(withGiven(mount, problem.settings.given).rotation, mount.rotation)) +
    (dopplerSign < 0 ? 10 : 0)
  const likeliest = (some: readonly Candidate[]): Candidate =>
    some.reduce((a, b) => (oddness(b) < oddness(a) ? b : a))

  let start = likeliest(candidates.filter(({ cost }) => !(cost > 1.05 * candidates[0]!.cost)))
  for (let round = 0; ; round++) {
    const refinement = refine({
      ...solo,
      radars: [{ problem, start: { mount: start.mount, dopplerScale: start.dopplerSign } }],
    })
    const own = contender(refinement.fit)
    const again = (candidate: Candidate): Contender => contender(refitted(refinement, candidate))
    const others = [
      ...candidates.filter((other) => isPlausible(other, candidates[0]!) && other !== start),
      ...turnedOver(refinement, own),
    ].map(again)
    // Holding unseen directions at the prior costs a little, which the others, fitted freely, do not pay.
    if (others.length > 0) own.cost = again(own).cost
    // Errors of the model add up with the length of the run, and must not decide a tie.
    const margin = refinement.scatter * (30 + 0.05 * own.fit.radars[0]!.scans.length)
    const least = Math.min(own.cost, ...others.map(({ cost }) => cost))
    const tied = unrefuted(
      [own, ...others].filter(({ cost }) => !(cost > least + margin)),
      ({ fit }) => sceneSupport(fit),
    )
    const best = likeliest(tied)
    const isOwn = best.dopplerSign === own.dopplerSign && distance(refinement, best.mount) < SAME
    if (isOwn || round === 1 || (tied.includes(own) && oddness(own) < oddness(best) + WEAK_RAD * 10)) {
      const first = candidates.reduce((a, b) =>
        angleBetween(b.mount, own.mount) < angleBetween(a.mount, own.mount) ? b : a,
      )
      return { refinement, first: first.mount, ...conclude(solo, refinement, own, tied) }
    }
    start = best
  }
}

const angleBetween = (a: Mount, b: Mount): number => vec3.norm(so3.difference(a.rotation, b.rotation))

function refitted(refinement: Refinement, { mount, dopplerSign }: Candidate, problem?: RadarProblem): Fit {
  const dopplerScale = dopplerSign * Math.abs(refinement.fit.radars[0]!.dopplerScale)
  return refit(refinement, { mount, dopplerScale }, problem)
}

/**
 * Given values drag every candidate to themselves, so the scene never gets its vote. Here the distant ones are
 * fitted without them. Returns the angle to one that the scene prefers beyond doubt, or null.
 */
function twinShownByScene(
  { problem }: Solo,
  refinement: Refinement,
  candidates: readonly Candidate[],
): number | null {
  if (!isAnyGiven(problem.settings)) return null
  const { mount } = refinement.fit.radars[0]!
  let own: number[] | undefined
  for (const candidate of candidates) {
    if (!isPlausible(candidate, candidates[0]!) || angleBetween(candidate.mount, mount) < TWIN_RAD) continue
    const twin = refitted(refinement, candidate, { ...problem, settings: {} })
    const angleRad = angleBetween(twin.radars[0]!.mount, mount)
    own ??= sceneSupport(refinement.fit)
    if (angleRad > TWIN_RAD && outvotes(sceneSupport(twin), own)) return angleRad
  }
  return null
}

/** The principal variances of the rotation by the data alone, smallest first, and their directions. */
function rotationModes({ fit, solution: { data, prior } }: Refinement): ReturnType<typeof modesOf> {
  const [seen, known] = [informationOf(data), informationOf(sumOf([data, prior]))]
  const places = ROTATION.map((i) => fit.layout.placesOf(fit.radars[0]!.placed)[i]!)
  for (const i of places) for (const j of places) known.set(i, j, seen.get(i, j) + Number(i === j) / 3)
  return modesOf(inverseOf(known).selection(places, places))
}

/** Where one direction of rotation is weak, the lever arm may hang on it in a way that no slope shows. */
function turnedOver(refinement: Refinement, own: Candidate): Candidate[] {
  const { antenna, isDriving } = refinement.fit.radars[0]!.problem
  if (isDriving && antenna.isFlat) return []
  const {
    values: [, middle, weakest],
    vectors,
  } = rotationModes(refinement)
  if (weakest! < WEAK_RAD ** 2 || middle! > weakest! / 9) return []
  const axis = vec3.at(vectors.getColumn(2))
  return (isDriving ? [1, 3] : [1, 2, 3]).map((quarters) => {
    const rotation = mat3.mul(so3.exp(vec3.scale(axis, (quarters * Math.PI) / 2)), own.mount.rotation)
    return { ...own, mount: { ...own.mount, rotation } }
  })
}

function conclude(
  solo: Solo,
  refinement: Refinement,
  own: Contender,
  tied: Contender[],
): Pick<Doubts, 'rivals' | 'isSignOpen'> {
  const { settings, radar, isDriving, antenna } = solo.problem
  const suitsGuess = ({ mount }: Candidate): boolean =>
    settings.guess?.xyzw !== undefined && awayFromExpected(solo, mount) < NEAR_GUESS_RAD
  const others = tied.filter(
    (other) => other.dopplerSign !== own.dopplerSign || distance(refinement, other.mount) > 4,
  )
  const reversed = radar.signFromRanges === 0 ? others.filter((o) => o.dopplerSign !== own.dopplerSign) : []
  const sameSign = others.filter((other) => other.dopplerSign === own.dopplerSign)
  // The stated sign is taken on trust, unless the guess speaks for the other one.
  const rivals = suitsGuess(own) ? sameSign.filter(suitsGuess) : [...sameSign, ...reversed.filter(suitsGuess)]
  const less = (mount: Mount): number[] =>
    mountDifference(withGiven(mount, settings.given), withGiven(own.mount, settings.given))
  return {
    rivals: rivals.map(({ mount, fit }) => ({
      difference: less(mount),
      onVehicle: less(onVehicleOf(own.fit, fit)),
    })),
    isSignOpen:
      (reversed.length > 0 || ((isDriving || antenna.isFlat) && radar.signFromRanges === 0)) &&
      !suitsGuess(own),
  }
}

/** The mount that puts the other fit's radar where it is on its vehicle, with the IMU where this fit has it. */
function onVehicleOf({ vehicle }: Fit, { vehicle: other, radars }: Fit): Mount {
  const { rotation, translationM, timeOffsetS } = radars[0]!.mount
  if (!vehicle || !other) return radars[0]!.mount
  const placeM = vec3.add(mat3.apply(other.rotation, translationM), [
    other.aheadOfAxleM - vehicle.aheadOfAxleM,
    0,
    0,
  ])
  return {
    rotation: mat3.mul(mat3.transpose(vehicle.rotation), mat3.mul(other.rotation, rotation)),
    translationM: mat3.applyTransposed(vehicle.rotation, placeM),
    timeOffsetS,
  }
}

function contender(fit: Fit): Contender {
  const { mount, dopplerSign, problem } = fit.radars[0]!
  const offGiven = Matrix.columnVector(mountDifference(withGiven(mount, problem.settings.given), mount))
  const cost = fit.deviance() + givenEvidence(mount, problem.settings).gradient.dot(offGiven)
  return { mount, dopplerSign: dopplerSign < 0 ? -1 : 1, cost, fit }
}

function distance({ fit, solution }: Refinement, mount: Mount): number {
  const own = fit.radars[0]!
  const difference = Matrix.columnVector(mountDifference(mount, own.mount))
  return inverseOf(carried(selector(fit, own.placed), solution.covariance))
    .mmul(difference)
    .dot(difference)
}

function awayFromExpected({ imu: { track }, problem, vehicle }: Solo, { rotation }: Mount): number {
  const up = vehicle ? vec3.at(vehicle, 6) : vec3.normalize(track.steadyForceMps2(track.startS, 3))
  return vec3.norm(
    so3.difference(expectedRotation(rotation, problem.antenna, up, problem.settings.guess), rotation),
  )
}
