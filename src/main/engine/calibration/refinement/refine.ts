import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { median } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundImu } from '../../diagnosis/diagnose.ts'
import { noEvidence, sumOf } from './Evidence.ts'
import { Fit } from './Fit.ts'
import { observed } from './observability.ts'
import { Path } from './Path.ts'
import type { PointMixture } from './pointNoise.ts'
import { RadarFit, type RadarProblem, type RadarStart } from './RadarFit.ts'
import { scatterOf, type RunRecord } from './scatter.ts'
import { givenOf, selector, solve, type Solution } from './solve.ts'
import { VehicleFit } from './VehicleFit.ts'

export interface Problem {
  imu: SoundImu
  /** `like` is an earlier fit of that radar to start from. */
  radars: readonly { problem: RadarProblem; start: RadarStart; like?: RadarFit }[]
  /** The rough rotation from the IMU to the vehicle, if its wheels are to be used. */
  vehicle: Mat3 | null
  /** On the IMU's clock; all of the data unless given. */
  spanS?: readonly [number, number]
  /** How many radars share the time and the memory; those of this problem unless given. */
  among?: number
}

/** The fit, and its solution at the final estimate. */
export interface Refinement extends RunRecord {
  fit: Fit
  /** How many times more the run scatters than independent errors would. The solution allows for that. */
  scatter: number
  solution: Solution
}

/** While the mount is still off, points are picked with this much slack, in m/s at walking pace. */
const SLACKS = [0.06, 0.03, 0.01]
const [FEWEST_ROUNDS, MOST_ROUNDS] = [7, 14]
const NOISE_ROUNDS = 9

/** Gauss–Newton over all the data, with the noise and the sensors' grades found along the way. */
export function refine(problem: Problem): Refinement {
  const fit = fitOf(problem)
  const isWarm = problem.radars.every(({ like }) => like)
  const search = new Search(fit)
  const release = (isFree: (radar: RadarFit) => boolean): void => {
    for (const radar of fit.radars) radar.placed.isHeld &&= !isFree(radar)
  }
  release(({ problem }) => problem.isDriving)
  // A drive shows the sensors' scales so faintly that a mount which is still off would run away with them.
  const holdFlaws = (isHeld: boolean): void => {
    for (const { flaws } of [fit.path, ...fit.radars]) flaws.isHeld = isHeld
  }
  holdFlaws(!isWarm && fit.radars.some(({ problem }) => problem.isDriving))

  // Each scan counts as its own ego-velocity at first, which needs no good mount to pick the static points.
  fit.linearize().advance()
  for (const radar of fit.radars) if (radar.problem.isCarried) radar.takePoints(SLACKS[0]!)
  for (let round = 0; round < 10; round++) {
    for (const radar of fit.radars) radar.reweigh()
    const { solution } = search.look({ findsSpurious: round % 3 === 0 })
    search.step(solution, !isWarm)
    if (round >= (isWarm ? 0 : 1) && isStepWithin(fit, solution, isWarm ? 10 : 2)) break
  }

  for (let round = isWarm ? 2 : 0, last = MOST_ROUNDS; ; round++) {
    if (round === SLACKS.length - 1) holdFlaws(false)
    if (round === SLACKS.length) for (const radar of fit.radars) radar.dropPassersBy()
    if (round === SLACKS.length + 1) release(() => true)
    const before = fit.radars.map(({ pointNoise }) => pointNoise)
    for (const radar of fit.radars) radar.takePoints(SLACKS[round] ?? 0)
    const refinement = search.look({ findsSpurious: round === 0 || round === 4, findsScatter: round >= 3 })
    const { solution } = refinement
    // The noise creeps, and flaws with it, so a small step alone does not show that the search has ended.
    const isAtRest =
      fit.radars.every(({ pointNoise }, i) => isSameNoise(pointNoise, before[i]!)) &&
      solution.step.every((value, i) => value ** 2 < 0.1 * solution.covariance.get(i, i))
    const fewest = isAtRest ? SLACKS.length + 1 : FEWEST_ROUNDS - Number(isWarm)
    if (round >= last || (round >= fewest && isStepWithin(fit, solution, 0.15))) return refinement
    if (round <= SLACKS.length || isSmall(fit, solution.step)) search.step(solution, round < NOISE_ROUNDS)
    else if (!search.walk(solution)) last = round + 1
    if (round !== SLACKS.length) continue
    for (const radar of fit.radars) {
      const place = fit.layout.placesOf(radar.flaws)[radar.flaws.places.delayPerPointS[0]!]!
      radar.separateDelay(Math.sqrt(solution.covariance.get(place, place)))
    }
  }
}

/** Fits one radar's finished observations from another start, so that the two costs compare. Flaws are held. */
export function refit({ fit: other, scatter }: Refinement, start: RadarStart, problem?: RadarProblem): Fit {
  const like = other.radars[0]!
  const path = new Path(other.path.imu, [0, 0], like.problem.isDriving, other.path)
  const radar = new RadarFit(problem ?? like.problem, path, start, like)
  const vehicle =
    other.vehicle && new VehicleFit(path, other.vehicle.rotation, other.vehicle.isLevel, other.vehicle)
  const fit = new Fit(path, [radar], vehicle, [radar.placed, ...(vehicle ? [vehicle] : [])])
  startVelocities(fit)
  fit.linearize().advance()
  for (let i = 0; i < 12; i++) {
    const solution = solve(fit, sumOf(fit.linearize().stretches(), 1 / scatter), givenOf(fit), 0)
    if (isStepWithin(fit, solution, 0.3)) return fit
    fit.advance(bounded(fit, solution.step))
  }
  return fit.linearize()
}

function fitOf({ imu, radars, vehicle, spanS = [-Infinity, Infinity], among = radars.length }: Problem): Fit {
  const timesS = radars.flatMap(({ problem, start }) => {
    const covered = problem.radar.sweeps
      .map(({ timeS }) => timeS + start.mount.timeOffsetS)
      .filter((t) => imu.track.covers(t))
    return covered.length > 0 ? [covered[0]!, covered.at(-1)!] : [imu.track.startS]
  })
  const fromS = Math.max(spanS[0], Math.min(...timesS))
  const path = new Path(
    imu,
    [fromS, Math.max(fromS + 0.1, Math.min(spanS[1], Math.max(...timesS)))],
    radars.some(({ problem }) => problem.isDriving),
  )
  const fit = new Fit(
    path,
    radars.map(({ problem, start, like }) => new RadarFit(problem, path, start, like, among)),
    vehicle &&
      new VehicleFit(
        path,
        vehicle,
        radars.every(({ problem }) => problem.antenna.isFlat),
      ),
  )
  startVelocities(fit)
  return fit
}

function startVelocities({ path, radars }: Fit): void {
  const known = new Map<number, Vec3>()
  for (const radar of radars.toReversed()) {
    for (const scan of radar.scans) {
      const velocityMps = radar.ownVelocityMps(scan)
      if (velocityMps) known.set(path.nearestKnot(radar.imuTimeS(scan)), velocityMps)
    }
  }
  let v = known.get(Math.min(...[...known.keys()].slice(0, 100))) ?? vec3.ZERO
  path.states = path.states.map((state, k) => ({ ...state, v: (v = known.get(k) ?? v) }))
}

/** The steps of the search, and what it carries from one to the next. */
class Search {
  readonly #fit: Fit
  #spurious: Float64Array | null = null
  #last: Refinement | undefined
  #taken: number[] = []
  readonly #paces: number[] = []

  constructor(fit: Fit) {
    this.#fit = fit
  }

  look({ findsSpurious = false, findsScatter = false } = {}): Refinement {
    const fit = this.#fit.linearize()
    if (findsSpurious || !this.#spurious) this.#spurious = fit.spuriousInformation()
    const stretches = fit.stretches()
    const data = observed(sumOf(stretches), this.#spurious, fit.layout.reach)
    const before = this.#last
    const plain = findsScatter ? solve(fit, data, noEvidence(fit.layout.size), 1, before?.plain) : null
    const record = plain && { stretches, projection: data.projection, plain }
    const scatter = record
      ? median(
          fit.radars.map(
            ({ placed, patternScatter }) => scatterOf(record, selector(fit, placed), patternScatter).pooled,
          ),
        )
      : (before?.scatter ?? 1)
    // Lasting errors would pass for flaws, and would outweigh the priors, if the data were taken at their word.
    const solution = solve(fit, sumOf([data], 1 / scatter), givenOf(fit), 1, before?.solution)
    return (this.#last = {
      stretches,
      projection: data.projection,
      plain: plain ?? solution,
      fit,
      scatter,
      solution,
    })
  }

  step({ step, covariance }: Solution, learnsNoise: boolean): void {
    // The Jacobians hang on the fit itself, which can make weak directions swing to and fro. Then the step is shortened.
    const taken = bounded(this.#fit, step).map((value, i) => {
      const swings = value * (this.#taken[i] ?? 0) < -0.5 * this.#taken[i]! ** 2
      this.#paces[i] = swings ? (this.#paces[i] ?? 1) / 2 : Math.min(1, 1.5 * (this.#paces[i] ?? 1))
      return value
    })
    const pace = Math.min(
      ...mountPlaces(this.#fit).map((i) => (taken[i]! ** 2 > covariance.get(i, i) / 4 ? this.#paces[i]! : 1)),
    )
    this.#taken = taken.map((value) => pace * value)
    this.#fit.advance(this.#taken, learnsNoise)
  }

  /**
   * Takes a long way, as that of unobserved directions back to the prior, with the observations frozen. Where those
   * directions are curved, as on a turntable, the walk can leave the data behind; the fit then stays where it was.
   */
  walk(first: Solution): boolean {
    const fit = this.#fit
    const goBack = fit.bookmark()
    const allowed = fit.deviance() + 100 + 0.2 * fit.path.timesS.length
    for (let i = 0, solution = first; i < 10; i++) {
      this.step(solution, false)
      if (isSmall(fit, solution.step)) break
      solution = this.look().solution
    }
    if (fit.linearize().deviance() < allowed) return true
    goBack()
    for (const radar of fit.radars) radar.placed.isHeld = true
    return false
  }
}

function bounded({ layout }: Fit, step: readonly number[]): number[] {
  const excess = Math.max(1, ...step.map((value, i) => Math.abs(value) / layout.reach[i]!))
  return step.map((value) => (Number.isFinite(excess) ? value / excess : 0))
}

const mountPlaces = ({ layout, radars }: Fit): number[] =>
  radars.flatMap(({ placed }) => layout.placesOf(placed))

const isStepWithin = (fit: Fit, { step, covariance }: Solution, sigmas: number): boolean =>
  mountPlaces(fit).every((i) => Math.abs(step[i]!) < sigmas * Math.sqrt(covariance.get(i, i)))

const isSameNoise = (a: PointMixture, b: PointMixture): boolean =>
  a.echoes === b.echoes &&
  Math.abs(a.elevationRad - b.elevationRad) <= 0.04 * b.elevationRad &&
  Math.abs(a.azimuthRad - b.azimuthRad) <= 0.04 * b.azimuthRad

const isSmall = (fit: Fit, step: readonly number[]): boolean =>
  mountPlaces(fit).every((i) => Math.abs(step[i]!) < fit.layout.reach[i]! / 10)
