import { describe, expect, test } from 'vitest'
import { POINT_FLAWS, radarFlaws } from '../../../src/main/engine/calibration/refinement/blocks/radarFlaws.ts'
import { observe } from '../../../src/main/engine/calibration/refinement/pointModel.ts'
import {
  initialPointNoise,
  sharedRoundingVariance,
} from '../../../src/main/engine/calibration/refinement/pointNoise.ts'
import { Sight } from '../../../src/main/engine/calibration/refinement/Sight.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean, range, rms, sum } from '../../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'

const traits = { dopplerStepMps: 0, isFlat: false, isOneArray: true }
const { places } = radarFlaws({ dopplerStepMps: 0, dopplerScaleSigma: 0, usualSpeedMps: 1, pointsSpread: 1 })
const flawsOf = (named = {}) =>
  Object.entries(named).reduce(
    (all, [name, value]) => all.with(places[name][0], value),
    Array(POINT_FLAWS).fill(0),
  )

const toward = (azimuth, elevation) => [
  Math.cos(elevation) * Math.cos(azimuth),
  Math.cos(elevation) * Math.sin(azimuth),
  Math.sin(elevation),
]
/** A point as the fit stores it, from the two sines that an array measures. */
function stored(left, up, dopplerMps = 0, rangeM = 5) {
  const sine = left / Math.sqrt(1 - up * up)
  return [Math.sqrt(1 - sine * sine), sine, up, dopplerMps, 1 / rangeM]
}

describe('a line of sight', () => {
  const outlook = {
    velocityMps: [1.1, -0.5, 0.4],
    rateRadS: [0.3, -0.2, 0.6],
    up: vec3.normalize([0.2, -0.1, 1]),
    middle: 0,
  }
  const direction = toward(0.6, -0.2)
  const rateMps = -vec3.dot(direction, outlook.velocityMps)
  const noise = { ...initialPointNoise(traits), echoes: 1 }
  const flawed = { azimuthScale: 0.07, elevationScale: -0.2, azimuthPerDoppler: 0.05, dopplerZeroMps: 0.1 }
  const sinesOf = ({ azimuthScale = 0, elevationScale = 0, azimuthPerDoppler = 0 }) => [
    (1 + azimuthScale) * direction[1] + azimuthPerDoppler * rateMps,
    (1 + elevationScale) * direction[2],
  ]
  function sightOf(flaws, sines, { velocityMps = outlook.velocityMps, mixture = noise, kind = traits } = {}) {
    const sight = new Sight(flaws, kind, mixture)
    sight.expect({ ...outlook, velocityMps })
    sight.load(stored(...sines), 0)
    return sight
  }

  test("gives the target's true Doppler once the flaws are known", () => {
    expect(sightOf(flawsOf(), sinesOf({})).doppler()).toBeCloseTo(rateMps, 12)
    expect(sightOf(flawsOf(flawed), sinesOf(flawed)).doppler()).toBeCloseTo(rateMps + 0.1, 3)
  })

  test.each([
    ['a flawless radar', {}, traits, 1e-7],
    // The angle's link to Doppler is solved in two steps, and not to the end.
    ['a flawed radar', flawed, traits, 0.02],
    ['a flat radar', { azimuthScale: 0.07 }, { ...traits, isFlat: true }, 1e-7],
    ['a radar that sees all round', {}, { ...traits, isOneArray: false }, 1e-7],
  ])('of %s has the derivatives that finite differences give', (_, named, kind, tolerance) => {
    const [flaws, sines] = [flawsOf(named), sinesOf(named)]
    const numeric = differentiate(3 + POINT_FLAWS, (x) => {
      const velocityMps = vec3.add(outlook.velocityMps, vec3.at(x))
      return [
        sightOf(
          flaws.map((value, i) => value + x[3 + i]),
          sines,
          { velocityMps, kind },
        ).doppler(),
      ]
    })
    expectClose(sightOf(flaws, sines, { kind }).differentiate(), numeric, tolerance)
  })

  test.each([0, 1])(
    'has the variance of its residuals, with a share %d of the noise in the sines',
    (inSines) => {
      const random = new Random(1)
      const mixture = {
        ...noise,
        dopplerMps: 0.005,
        azimuthRad: 0.01,
        elevationRad: 0.02,
        dopplerShare: 0,
        inSines,
      }
      const [left, up] = sinesOf(flawed)
      const elevation = Math.asin(up)
      const azimuth = Math.asin(left / Math.cos(elevation))
      const residuals = range(4000).map(() => {
        const [across, upward] = [random.normal(0.01), random.normal(0.02)]
        const sines = inSines
          ? [left + across, up + upward]
          : toward(azimuth + across, elevation + upward).slice(1)
        return rateMps + 0.1 + random.normal(0.005) - sightOf(flawsOf(flawed), sines, { mixture }).doppler()
      })
      expect(
        rms(residuals) / Math.sqrt(sightOf(flawsOf(flawed), [left, up], { mixture }).variance),
      ).toBeCloseTo(1, 1)
    },
  )

  test("by way of the floor has the mean of the target's Doppler and its mirror image's", () => {
    const target = vec3.scale(direction, 5)
    const image = vec3.addScaled(target, outlook.up, -2 * (vec3.dot(target, outlook.up) + 1.2))
    const ofImage = -vec3.dot(vec3.normalize(image), outlook.velocityMps)
    expect(sightOf(flawsOf(), sinesOf({})).echoExcess(1.2)).toBeCloseTo((ofImage - rateMps) / 2, 9)
  })

  test("of a radar that tracks has the target's earlier velocity along it", () => {
    const { velocityMps, rateRadS } = outlook
    const lagS = 1e-3
    // Where the target was in the turning radar's frame, and how it moved there.
    const back = so3.exp(vec3.scale(rateRadS, lagS))
    const earlier = mat3.apply(back, vec3.addScaled(vec3.scale(direction, 5), velocityMps, lagS))
    const reported = -vec3.dot(direction, vec3.add(velocityMps, vec3.cross(rateRadS, earlier)))
    const added = sightOf(flawsOf({ trackerLagS: lagS }), sinesOf({})).doppler() - rateMps
    expect(added / (reported - rateMps)).toBeCloseTo(1, 2)
  })
})

describe('the points of many scans', () => {
  /** A narrow beam in elevation, where angle noise matters most, and a fifth of the points astray. */
  function observed({ scans = 1500, inSines = false, azimuthScale = 0 }) {
    const random = new Random(4)
    const expectations = range(scans).map(() => {
      const velocityMps = random.normal3(0.6)
      const sights = range(40).flatMap(() => {
        const [azimuth, elevation] = [random.uniform(-1, 1), random.uniform(-0.2, 0.2)]
        const [across, upward] = [random.normal(radians(2)), random.normal(radians(3))]
        const direction = toward(azimuth, elevation)
        const [, left, up] = inSines
          ? vec3.add(direction, [0, across, upward])
          : toward(azimuth + across, elevation + upward)
        const dopplerMps =
          random.uniform() < 0.2
            ? random.uniform(-1.7, 1.7)
            : random.normal(0.03) - vec3.dot(direction, velocityMps)
        return stored((1 + azimuthScale) * left, up, dopplerMps)
      })
      return {
        sights: Float32Array.from(sights),
        velocityMps,
        rateRadS: vec3.ZERO,
        up: [0, 0, 1],
        middle: 0,
        slackMps: 0,
      }
    })
    let found = { noise: { ...initialPointNoise(traits), dopplerMps: 0.1, elevationRad: radians(6) } }
    for (let i = 0; i < 8; i++) found = observe(expectations, found.noise, traits, flawsOf())
    const errors = found.observations.map((o, k) => vec3.sub(o.velocityMps, expectations[k].velocityMps))
    return { ...found, expectations, errors }
  }
  /** What the patterns alone make of one flaw. */
  function shown({ observations }, name) {
    const [i] = places[name]
    const patterns = observations.flatMap(({ pattern }) => pattern ?? [])
    const information = sum(patterns.map((pattern) => pattern.information[i * POINT_FLAWS + i]))
    return {
      value: sum(patterns.map(({ gradient }) => gradient[i])) / information,
      sigma: information ** -0.5,
    }
  }

  describe.each([
    ['angles', false],
    ['sines', true],
  ])('with noise in the %s', (_, inSines) => {
    const run = observed({ inSines })
    const { noise, observations, expectations, errors } = run

    test('give that noise, and the share of strays', () => {
      expectClose(
        [noise.dopplerMps / 0.03, degrees(noise.azimuthRad) / 2, degrees(noise.elevationRad) / 3],
        [1, 1, 1],
        0.1,
      )
      expectClose([noise.inSines], [Number(inSines)], 0.3)
      expectClose([noise.strayShare, noise.echoes], [0.2, 0], 0.03)
    })

    test('give a velocity that the noise does not shrink', () => {
      // Weighted as the fit weighs them. Plain least squares loses 17 % of the vertical velocity here.
      const vertical = expectations.map(({ velocityMps }) => velocityMps[2])
      const weighted = vertical.map((uz, k) => uz / observations[k].covariance[8])
      const shrinkage =
        mean(weighted.map((w, k) => w * errors[k][2])) / mean(weighted.map((w, k) => w * vertical[k]))
      expect(Math.abs(shrinkage)).toBeLessThan(0.02)
    })

    test('give it an honest covariance', () => {
      const inSigmas = errors.flatMap((error, k) =>
        mat3.apply(mat3.inverse(mat3.cholesky(observations[k].covariance)), error),
      )
      expect(Math.abs(rms(inSigmas) - 1)).toBeLessThan(0.15)
    })

    test.each(['azimuthScale', 'azimuthPerDoppler', 'dopplerZeroMps'])('show no %s', (name) => {
      const { value, sigma } = shown(run, name)
      expect(Math.abs(value)).toBeLessThan(3 * sigma)
    })
  })

  test('show a scale of the azimuth in their pattern, and say what it has added to each velocity', () => {
    const run = observed({ scans: 500, azimuthScale: 0.04 })
    const { value, sigma } = shown(run, 'azimuthScale')
    expect(Math.abs(value - 0.04)).toBeLessThan(3 * sigma)
    expect(sigma).toBeLessThan(0.01)
    const added = run.observations.map(({ byFlaw }) => byFlaw[places.azimuthScale[0]][1])
    const slope = sum(added.map((a, k) => a * run.errors[k][1])) / sum(added.map((a) => a * a))
    expectClose([slope], [0.04], 0.006)
  })
})

test('points share their rounding error only where they gather in one Doppler step', () => {
  const bearings = (dopplerAt) => Float32Array.from(range(40).flatMap((i) => [1, 0, 0, dopplerAt(i)]))
  expect(
    sharedRoundingVariance(
      bearings(() => 0.5),
      0.5,
      40,
    ),
  ).toBeCloseTo(0.5 ** 2 / 12, 9)
  expect(
    sharedRoundingVariance(
      bearings((i) => 0.5 * (i % 8)),
      0.5,
      40,
    ),
  ).toBeLessThan(0.5 ** 2 / 12 / 40)
})
