import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { mean, range, sum } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { timesTransposed, transposed } from '../../math/flat.ts'
import { addScaled } from '../refinement/Evidence.ts'
import type { Along } from '../refinement/scatter.ts'

const MIN_SIDE_S = 2
/** A step is held against how the run scatters otherwise over this long, known beforehand as if from so many parts. */
const [PART_S, KNOWN_PARTS] = [4, 6]

/** A sudden change of up to three axes. */
export interface Step {
  /** On the IMU's clock. */
  timeS: number
  /** After less before. */
  change: Matrix
  /** Log of how much likelier the data are with a step at some time than with none. */
  logOdds: number
}

/** Evidence on three axes. A smaller group is made up with axes of which nothing is seen. */
interface Part {
  score: Vec3
  information: Mat3
}

const NOTHING: Part = { score: vec3.ZERO, information: mat3.ZERO }
const plus = (a: Part, b: Part, sign = 1): Part => ({
  score: vec3.addScaled(a.score, b.score, sign),
  information: mat3.add(a.information, mat3.scale(b.information, sign)),
})

/**
 * Weighs a step of about `sigma` at every time against none at all. `refitted` says how the other parameters give
 * way to one.
 */
export function likeliestStep(
  all: readonly Along[],
  refitted: Float64Array,
  axes: readonly number[],
  sigma: number,
): Step | null {
  const size = Math.sqrt(refitted.length)
  const stretches = all.map((stretch) => ({ startS: stretch.startS, ...narrowed(stretch, axes) }))
  const whole = stretches.reduce((total: Part, stretch) => plus(total, stretch), NOTHING)
  const [ofWhole, ofAfter] = [new Float64Array(3 * size), new Float64Array(3 * size)]
  for (const { coupling } of stretches) addScaled(ofWhole, coupling, 1)
  let after = NOTHING
  const steps = stretches.toReversed().flatMap((stretch) => {
    after = plus(after, stretch)
    addScaled(ofAfter, stretch.coupling, 1)
    const timeS = stretch.startS
    if (Math.min(timeS - all[0]!.startS, all.at(-1)!.endS - timeS) < MIN_SIDE_S) return []
    // The step goes with the side that shows less. On the other, it would pit the data against the priors.
    const isEarly = mat3.trace(after.information) > mat3.trace(whole.information) / 2
    const side = isEarly ? plus(after, whole, -1) : after
    const coupling = ofAfter.slice()
    if (isEarly) addScaled(coupling, ofWhole, -1)
    const givesWay = timesTransposed(coupling, refitted, size)
    const information = mat3.add(
      mat3.scale(side.information, isEarly ? -1 : 1),
      mat3.scale(mat3.at(timesTransposed(givesWay, coupling, size)), -1),
    )
    return [{ timeS, isEarly, score: side.score, givesWay, information }]
  })
  if (steps.length === 0) return null

  const weigh = (scatter: number, parts: number) =>
    steps
      .map((step) => {
        const root = mat3.cholesky(
          mat3.add(mat3.scale(step.information, 1 / scatter), mat3.scaledIdentity(sigma ** -2)),
        )
        const whitening = mat3.inverse(root)
        const evidence = vec3.scale(mat3.apply(whitening, step.score), 1 / scatter)
        const narrowing = Math.log(mat3.determinant(root) * sigma ** 3)
        // Student's form, since the scatter is itself known only from a few parts.
        const logOdds =
          ((parts + axes.length) / 2) * Math.log1p(vec3.dot(evidence, evidence) / parts) -
          Math.max(0, narrowing)
        return { step, change: mat3.applyTransposed(whitening, evidence), logOdds: logOdds || 0 }
      })
      .sort((a, b) => b.logOdds - a.logOdds)
  const first = weigh(1, KNOWN_PARTS)[0]!
  const moved = timesTransposed(transposed(first.step.givesWay, size), Float64Array.from(first.change), 3)
  const left = stretches.map(({ startS, score, information, coupling }) => {
    const share = Number(startS >= first.step.timeS) - Number(first.step.isEarly)
    const given = vec3.add(score, vec3.at(timesTransposed(coupling, moved, size)))
    return { score: vec3.addScaled(given, mat3.apply(information, first.change), -share), information }
  })
  const { seen, expected } = scatterOfParts(left, all[0]!.endS - all[0]!.startS, axes.length)
  const parts = Math.max(0, expected - 2 * axes.length) + KNOWN_PARTS
  const weighed = weigh(Math.max(1, (seen + KNOWN_PARTS) / parts), parts)
  const { step, change, logOdds } = weighed[0]!
  if (!Number.isFinite(sum(change))) return null
  return {
    timeS: step.timeS,
    change: Matrix.columnVector(change.slice(0, axes.length)),
    logOdds: logOdds + Math.log(mean(weighed.map((other) => Math.exp(other.logOdds - logOdds)))),
  }
}

function narrowed({ gradient, information, coupling }: Along, axes: readonly number[]) {
  const size = coupling.length / gradient.length
  const own = new Float64Array(12 + 3 * size)
  axes.forEach((axis, i) => {
    own[i] = gradient[axis]!
    axes.forEach((other, j) => (own[3 + 3 * i + j] = information[axis * gradient.length + other]!))
    own.set(coupling.subarray(axis * size, (axis + 1) * size), 12 + i * size)
  })
  return { score: vec3.at(own), information: mat3.at(own, 3), coupling: own.subarray(12) }
}

/** χ² and its degrees of freedom, averaged over where the cuts fall. Parts with little motion count for little. */
function scatterOfParts(
  stretches: readonly Part[],
  stretchS: number,
  axes: number,
): { seen: number; expected: number } {
  const size = Math.max(1, Math.round(PART_S / stretchS))
  const parts = range(stretches.length + size - 1).map((end) =>
    stretches.slice(Math.max(0, end + 1 - size), end + 1).reduce((total, stretch) => plus(total, stretch)),
  )
  const traces = parts.map(({ information }) => mat3.trace(information))
  const usual = sum(traces.map((trace) => trace * trace)) / (sum(traces) || 1) / axes
  let [seen, expected] = [0, 0]
  for (const { score, information } of parts) {
    const weight = mat3.inverse(mat3.add(information, mat3.scaledIdentity(0.02 * usual + 1e-9)))
    seen += vec3.dot(mat3.apply(weight, score), score) / size
    expected += mat3.trace(mat3.mul(weight, information)) / size
  }
  return { seen, expected }
}
