import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import type { Mount } from '../../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import { mean, quantile, range, rms, spread } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundRadar } from '../../diagnosis/diagnose.ts'
import { inverseOf, modesOf } from '../../math/symmetric.ts'
import { BEARING_STRIDE } from '../../radar/bearings.ts'

/** The IMU's velocity and rate of turn at a time on its clock, as other radars have found them. */
export type KnownMotion = (timeS: number) => readonly number[] | null

const MOST_POINTS = 1200
const FEWEST_POINTS = 90
const UNKNOWNS = 18
const [REACH_S, STEP_S] = [0.5, 0.1]
/** Two points in five must fit to this share of the usual Doppler, or the start is no start. */
const MOST_MISS = 0.08

interface Point {
  timeS: number
  bearing: Vec3
  dopplerMps: number
}

/**
 * Step 1 for a radar whose scans are too sparse to give their own velocity. With the motion known, each Doppler
 * value is linear in the 3×6 map from (v, ω) to the radar's velocity. Returns the mount that is nearest to
 * `expected`, and its twin where the motion keeps to one line; or nothing.
 */
export function carriedEstimate(
  radar: SoundRadar,
  motionAt: KnownMotion,
  offsetsS: readonly number[],
  expected: (rotation: Mat3) => Mat3,
): Mount[] {
  const all = radar.sweeps.flatMap(({ timeS, bearings }) =>
    offsetsS.some((offsetS) => motionAt(timeS + offsetS))
      ? range(bearings.length / BEARING_STRIDE).map((i): Point => ({
          timeS,
          bearing: vec3.at(bearings, i * BEARING_STRIDE),
          dopplerMps: bearings[i * BEARING_STRIDE + 3]!,
        }))
      : [],
  )
  const points = spread(all, MOST_POINTS)
  const bestOf = (timesS: number[]): LinearFit | undefined =>
    timesS
      .flatMap((offsetS) => fitAt(points, motionAt, offsetS) ?? [])
      .sort((a, b) => a.missMps - b.missMps)[0]
  const around = (centreS: number, stepS: number, steps: number): number[] =>
    range(2 * steps + 1).map((i) => centreS + (i - steps) * stepS)
  const rough = bestOf(offsetsS.flatMap((offsetS) => around(offsetS, STEP_S, REACH_S / STEP_S)))
  const fit = rough && bestOf(around(rough.offsetS, STEP_S / 4, 2))
  if (
    !fit ||
    !(fit.missMps < MOST_MISS * rms(points.map(({ dopplerMps }) => dopplerMps)) + radar.scale.stepMps / 4)
  )
    return []

  // Of the velocity, only what does not go with the turning can show the rotation.
  const part = (row: number, column: number): Matrix =>
    fit.moments.subMatrix(row, row + 2, column, column + 2)
  const byRate = inverseOf(part(3, 3).add(Matrix.eye(3).mul(1e-4)))
  const own = part(0, 0).sub(part(0, 3).mmul(byRate).mmul(part(3, 0)))
  const { values, vectors } = modesOf(own)
  const nearest = nearestRotation(own.mmul(fit.map.subMatrix(0, 2, 0, 2).transpose()))
  const mountOf = (rotation: Mat3): Mount => ({
    rotation,
    translationM: leverArmM(fit, rotation),
    timeOffsetS: fit.offsetS,
  })
  if (values[1]! > 0.02 * values[2]!) return [mountOf(nearest)]
  const turned = (rotation: Mat3, angleRad: number): Mat3 =>
    mat3.mul(so3.exp(vec3.scale(vec3.at(vectors.getColumn(2)), angleRad)), rotation)
  const oddness = (rotation: Mat3): number => vec3.norm(so3.difference(expected(rotation), rotation))
  const likeliest = range(180)
    .map((i) => turned(nearest, (i * Math.PI) / 90))
    .reduce((a, b) => (oddness(b) < oddness(a) ? b : a))
  return [mountOf(likeliest), mountOf(turned(likeliest, Math.PI))]
}

interface LinearFit {
  offsetS: number
  map: Matrix
  /** The mean of (v, ω)·(v, ω)ᵀ. */
  moments: Matrix
  missMps: number
}

function fitAt(points: readonly Point[], motionAt: KnownMotion, offsetS: number): LinearFit | null {
  const seen = points.flatMap(({ timeS, bearing, dopplerMps }) => {
    const motion = motionAt(timeS + offsetS)
    return motion ? { motion, dopplerMps, row: bearing.flatMap((b) => motion.map((m) => -b * m)) } : []
  })
  if (seen.length < FEWEST_POINTS) return null
  let misses = seen.map(({ dopplerMps }) => Math.abs(dopplerMps))
  let solution: number[] = []
  for (let round = 0; round < 8; round++) {
    const scaleMps = 3 * quantile(misses, 0.4) + 0.01
    const normal = range(UNKNOWNS).map(() => new Float64Array(UNKNOWNS))
    const gradient = Array<number>(UNKNOWNS).fill(0)
    seen.forEach(({ row, dopplerMps }, n) => {
      const weight = 1 / (1 + (misses[n]! / scaleMps) ** 2) ** 2
      for (let i = 0; i < UNKNOWNS; i++) {
        for (let j = 0; j < UNKNOWNS; j++) normal[i]![j]! += weight * row[i]! * row[j]!
        gradient[i]! += weight * row[i]! * dopplerMps
      }
    })
    // No entry of the map is much over one, which settles those that the motion does not show.
    const information = new Matrix(normal).add(Matrix.eye(UNKNOWNS).mul(scaleMps ** 2 / 4))
    solution = inverseOf(information).mmul(Matrix.columnVector(gradient)).to1DArray()
    misses = seen.map(({ row, dopplerMps }) =>
      Math.abs(row.reduce((miss, x, i) => miss - x * solution[i]!, dopplerMps)),
    )
  }
  const moments = new Matrix(
    range(6).map((i) => range(6).map((j) => mean(seen.map(({ motion }) => motion[i]! * motion[j]!)))),
  )
  const leastSquare = moments.subMatrix(0, 2, 0, 2).trace() / 10
  const moving = misses.filter((_, n) => vec3.norm(vec3.at(seen[n]!.motion)) ** 2 > leastSquare)
  return { offsetS, map: Matrix.from1DArray(3, 6, solution), moments, missMps: quantile(moving, 0.4) }
}

function nearestRotation(matrix: Matrix): Mat3 {
  const { leftSingularVectors: U, rightSingularVectors: V } = new SingularValueDecomposition(matrix)
  const joined = (last: number): Mat3 =>
    mat3.at(
      U.mmul(Matrix.diag([1, 1, last]))
        .mmul(V.transpose())
        .to1DArray(),
    )
  return joined(Math.sign(mat3.determinant(joined(1))))
}

/** From R·u − v = ω × t, over the motion as it was. */
function leverArmM({ map, moments }: LinearFit, rotation: Mat3): Vec3 {
  const byRate = Matrix.from1DArray(3, 3, [...rotation])
    .mmul(map)
    .sub(Matrix.eye(3, 6))
    .mmul(moments.subMatrix(0, 5, 3, 5))
  const rates = mat3.at(moments.subMatrix(3, 5, 3, 5).to1DArray())
  const information = mat3.add(mat3.scaledIdentity(1.02 * mat3.trace(rates) + 1e-4), mat3.scale(rates, -1))
  const across = (i: number, j: number): number => byRate.get(i, j) - byRate.get(j, i)
  return mat3.apply(mat3.inverse(information), [across(1, 2), across(2, 0), across(0, 1)])
}
