import { determinant, inverse, Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { grades } from '../../../src/main/engine/calibration/refinement/blocks/Block.ts'
import { POINT_FLAWS } from '../../../src/main/engine/calibration/refinement/blocks/radarFlaws.ts'
import { Gram, noEvidence, sumOf } from '../../../src/main/engine/calibration/refinement/Evidence.ts'
import { grade } from '../../../src/main/engine/calibration/refinement/grading.ts'
import { Noise } from '../../../src/main/engine/calibration/refinement/Noise.ts'
import { observed } from '../../../src/main/engine/calibration/refinement/observability.ts'
import { patternScatter } from '../../../src/main/engine/calibration/refinement/patternScatter.ts'
import { scatterOf } from '../../../src/main/engine/calibration/refinement/scatter.ts'
import { flatOf, matrixOf } from '../../../src/main/engine/math/flat.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean, range, rms, sum } from '../../../src/main/engine/math/statistics.ts'
import { expectClose } from '../../support/numerics.ts'

describe('the grading of a flaw, against the mixture of its grades written out', () => {
  const graded = grades([0.003, 0.5], [0.03, 0.3], [0.2, 0.2])

  /** The data alone give `seen`, with the covariance `noise`. */
  function mixture(seen, noise) {
    const y = Matrix.columnVector(seen)
    const prior = (variance) => Matrix.eye(seen.length).mul(variance)
    const under = (variance) => {
      const covariance = inverse(inverse(noise).add(inverse(prior(variance))))
      return { covariance, estimate: covariance.mmul(inverse(noise)).mmul(y) }
    }
    const odds = graded.map(({ sigma, share }) => {
      const spread = prior(sigma ** 2).add(noise)
      return (share * Math.exp(-inverse(spread).mmul(y).dot(y) / 2)) / Math.sqrt(determinant(spread))
    })
    const average = (term) => sum(graded.map(({ sigma }, g) => odds[g] * term(sigma ** 2))) / sum(odds)
    const found = (variance) =>
      grade(graded, flatOf(under(variance).estimate), flatOf(under(variance).covariance), variance)
    return { under, average, found }
  }

  test.each([0, 0.02, 0.04, 0.3])('gives the mean of one that is seen as %d ± 0.01', (seen) => {
    const { under, average, found } = mixture([seen], new Matrix([[0.01 ** 2]]))
    const [meanUnder, varianceUnder] = ['estimate', 'covariance'].map((key) => (v) => under(v)[key].get(0, 0))
    const { likely } = found(0.05 ** 2)
    expect(meanUnder(likely)).toBeCloseTo(average(meanUnder), 4)
    // Its sigma is never below the mixture's by more than a little.
    const spread = average((v) => varianceUnder(v) + (meanUnder(v) - meanUnder(likely)) ** 2)
    expect(varianceUnder(likely) + found(likely).doubt[0]).toBeGreaterThan(0.8 * spread)
  })

  test.each([0.002 ** 2, 0.02 ** 2, 0.5 ** 2])(
    'of two coupled values does not hang on the prior of the fit, %d',
    (variance) => {
      const noise = new Matrix([
        [4, 3],
        [3, 9],
      ]).mul(1e-4)
      const { under, average, found } = mixture([0.05, -0.02], noise)
      const { cautious, doubt } = found(variance)
      expect(cautious / average((v) => v)).toBeCloseTo(1, 6)
      const [own, wide] = [under(variance), under(Math.max(cautious, variance))]
      const shift = Matrix.sub(wide.estimate, own.estimate)
      expectClose(
        Matrix.add(own.covariance, matrixOf(doubt, 2)),
        wide.covariance.add(shift.mmul(shift.transpose())),
        1e-10,
      )
    },
  )

  test('leaves one that the data do not show at the mean variance of its grades', () => {
    const { cautious } = mixture([0], new Matrix([[100]])).found(0.01)
    expect(cautious / sum(graded.map(({ sigma, share }) => share * sigma ** 2))).toBeCloseTo(1, 2)
  })
})

/** Errors of unit variance, each of which keeps this share of the one before. */
function lasting(random, kept) {
  let error = random.normal()
  return () => (error = kept * error + Math.sqrt(1 - kept * kept) * random.normal())
}

describe('the scatter of a run', () => {
  /** Three means, each measured twice a second with a stated sigma of 1. Their true values are zero. */
  function fitted(errors, { seconds = 300, restS = 0, pattern = 1 } = {}) {
    const stretches = range(2 * (seconds + restS)).map((i) => {
      const gram = new Gram(3)
      if (i >= 2 * restS)
        gram.add(Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, ...errors.map((next) => next())))
      return { ...gram.emptyInto(noEvidence(3)), startS: i / 2, endS: (i + 1) / 2 }
    })
    const { information, gradient } = sumOf(stretches)
    const covariance = inverse(matrixOf(information, 3))
    const plain = { covariance, step: covariance.mmul(matrixOf(gradient, 3)).to1DArray() }
    return scatterOf({ stretches, projection: flatOf(Matrix.eye(3)), plain }, Matrix.eye(3), pattern)
  }
  const errorsOf = (seed, kept, sigmas = [1, 1, 1]) =>
    sigmas.map((sigma, i) => {
      const next = lasting(new Random(10 * seed + i), kept)
      return () => sigma * next()
    })
  const pooled = (kept, sigmas?, options?) =>
    mean(range(10).map((seed) => fitted(errorsOf(seed, kept, sigmas), options).pooled))

  test('is 1 for independent errors, and follows their size', () => {
    expectClose([pooled(0), pooled(0, [3, 3, 3]) / 9], [1, 1], 0.1)
  })

  test('is never below 1', () => {
    expect(fitted(errorsOf(1, 0, [0.1, 0.1, 0.1]))).toEqual({ pooled: 1, ratios: [1, 1, 1] })
  })

  test('is the factor by which errors that last about half a second raise the variance of a mean', () => {
    expectClose([pooled(0.4) / ((1 + 0.4) / (1 - 0.4))], [1], 0.15)
  })

  test('allows for what the fit itself has absorbed in a short run', () => {
    // Ten seconds are two or three windows, so the residuals alone would give a third too little.
    const ratios = range(150).map(
      (seed) => fitted(errorsOf(seed, 0, [30, 30, 30]), { seconds: 10, pattern: 3000 }).pooled,
    )
    expectClose([mean(ratios) / 900], [1], 0.1)
  })

  test('names the axis that scatters', () => {
    const { ratios } = fitted(errorsOf(1, 0, [1, 4, 1]))
    expect(ratios[1]).toBeGreaterThan(11)
    expect(Math.max(ratios[0], ratios[2])).toBeLessThan(2)
  })

  test('is not thinned by a rest', () => {
    const [busy, rested] = [0, 100].map((restS) => fitted(errorsOf(1, 0.6), { seconds: 30, restS }))
    expectClose(rested, busy, 1e-9)
  })
})

describe('the scatter of the pattern within scans', () => {
  const scatterWith = (kept, flaw) => {
    const errors = range(POINT_FLAWS).map((i) => lasting(new Random(i), kept))
    const information = Matrix.eye(POINT_FLAWS).to1DArray()
    return patternScatter(
      range(2000).map((k) => ({
        sweep: { timeS: k / 10 },
        trust: 1,
        observation: { pattern: { information, gradient: errors.map((next) => flaw + next()) } },
      })),
    )
  }

  test('is 1 for independent errors, whatever flaw all scans share', () => {
    expect(scatterWith(0, 5)).toBeLessThan(1.15)
  })

  test('is the factor by which lasting errors raise the variance of a mean', () => {
    expectClose([scatterWith(0.7, 0) / ((1 + 0.7) / (1 - 0.7))], [1], 0.2)
  })
})

describe('what the motion shows', () => {
  // Directions that are mixed among the parameters, and shown so many times better than by noise alone.
  const excitations = [1, 2.5, 5, 1000]
  const random = new Random(2)
  const basis = new Matrix(range(4).map(() => range(4).map(() => random.normal(100))))
  const information = basis.mmul(Matrix.diag(excitations)).mmul(basis.transpose())
  const scores = [3, -2, 4, 50]
  const gradient = basis.mmul(Matrix.columnVector(scores))
  const kept = observed(
    { information: flatOf(information), gradient: flatOf(gradient) },
    flatOf(basis.mmul(basis.transpose())),
    [1, 1, 1, 1],
  )
  const back = inverse(basis)
  const informations = back.mmul(matrixOf(kept.information, 4)).mmul(back.transpose())
  const gradients = back.mmul(matrixOf(kept.gradient, 4)).to1DArray()

  test('counts for nothing where noise would do nearly as well', () => {
    expectClose([informations.subMatrixRow([0, 1]), gradients.slice(0, 2)], Array(10).fill(0), 1e-2)
  })

  test('counts in part where it is faint, and in full where it is plain', () => {
    expect(informations.get(2, 2)).toBeGreaterThan(0.5)
    expect(informations.get(2, 2)).toBeLessThan(4)
    expectClose([informations.get(3, 3) / 1000], [1], 0.003)
  })

  test('gives a step that the noise in the Jacobian does not shorten', () => {
    const steps = [2, 3].map((i) => gradients[i] / informations.get(i, i))
    expectClose(
      steps,
      [2, 3].map((i) => scores[i] / (excitations[i] - 1)),
      1e-3,
    )
  })
})

test('two sources of noise settle at their sigmas, and one that nothing shows stays where it was', () => {
  const random = new Random(3)
  const source = { start: 1, least: 0.01, most: 10, haste: 1 }
  const noise = new Noise({ steady: source, growing: source, unseen: source })
  const speeds = range(4000).map(() => random.uniform(0, 3))
  const errors = speeds.map((speed) => random.normal(0.2) + random.normal(0.5 * speed))
  for (let round = 0; round < 30; round++) {
    speeds.forEach((speed, k) => {
      const variance = noise.variances[0] + noise.variances[1] * speed ** 2
      for (const [j, term] of [1, speed ** 2].entries())
        noise.tally(j, term * (errors[k] / variance) ** 2, term / variance)
    })
    noise.update()
  }
  expect(rms([noise.sigma('steady') / 0.2 - 1, noise.sigma('growing') / 0.5 - 1])).toBeLessThan(0.06)
  expect(noise.sigma('unseen')).toBe(1)
})
