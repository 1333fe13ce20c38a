import { describe, expect, test } from 'vitest'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { range } from '../../../src/main/engine/math/statistics.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { estimateEgoVelocity } from '../../../src/main/engine/radar/egoVelocity.ts'
import { expectClose } from '../../support/numerics.ts'

const toward = (azimuth, elevation) => [
  Math.cos(elevation) * Math.cos(azimuth),
  Math.cos(elevation) * Math.sin(azimuth),
  Math.sin(elevation),
]

/** Targets between two azimuths, which the radar passes at `velocityMps`. */
const targets = (random, count, velocityMps, [from, to] = [-1, 1]) =>
  range(count).flatMap(() => {
    const [azimuth, elevation] = [random.uniform(from, to), random.uniform(-0.2, 0.2)]
    const seen = toward(azimuth + random.normal(radians(1)), elevation + random.normal(radians(2)))
    return [...seen, random.normal(0.03) - vec3.dot(toward(azimuth, elevation), velocityMps)]
  })
const reading = (bearings, dopplerMps) => bearings.map((value, o) => (o % 4 === 3 ? dopplerMps() : value))

/** In how many of a hundred scans the level velocity comes out right. */
function timesRight(velocityMps, scan) {
  const random = new Random(5)
  return range(100).filter(() => {
    const [x, y] = vec3.sub(estimateEgoVelocity(Float32Array.from(scan(random)), 0).velocityMps, velocityMps)
    return Math.hypot(x, y) < 0.08 + 0.03 * vec3.norm(velocityMps)
  }).length
}

describe("a scan's own velocity", () => {
  const [walking, driving] = [
    [0.6, -0.3, 0.1],
    [18, -9, 0],
  ]

  test('is exact for exact points, and counts those that agree', () => {
    const random = new Random(1)
    const bearings = range(30).flatMap((i) => {
      const direction = toward(random.uniform(-1, 1), random.uniform(-0.6, 0.6))
      return [...direction, (i < 8 ? 1 + i / 10 : 0) - vec3.dot(direction, walking)]
    })
    const { velocityMps, inliers } = estimateEgoVelocity(bearings, 0)
    expectClose(velocityMps, walking, 1e-4)
    expect(inliers).toBe(22)
  })

  test.each([
    [
      'ghosts in two points of five',
      walking,
      (r) => [...targets(r, 24, walking), ...reading(targets(r, 16, walking), () => r.uniform(-2, 2))],
    ],
    [
      'a person who returns more points than the room',
      walking,
      (r) => [
        ...reading(targets(r, 24, walking, [0.2, 0.3]), () => 0.9 + r.normal(0.03)),
        ...targets(r, 16, walking),
      ],
    ],
    [
      'traffic that keeps pace',
      driving,
      (r) => [...targets(r, 24, [0.4, -0.2, 0], [-0.6, -0.3]), ...targets(r, 30, driving)],
    ],
    [
      'as many points without Doppler, at speed',
      driving,
      (r) => [...reading(targets(r, 25, driving), () => 0), ...targets(r, 25, driving)],
    ],
    [
      'fast traffic past a vehicle at rest',
      vec3.ZERO,
      (r) => [...reading(targets(r, 35, driving), () => 0), ...targets(r, 12, driving, [0.3, 0.7])],
    ],
  ])('is found despite %s', (_, velocityMps, scan) => {
    expect(timesRight(velocityMps, scan)).toBeGreaterThan(90)
  })

  test('is unknown, and not infinite, across the plane of a flat radar', () => {
    const bearings = range(9).flatMap((i) => [
      ...toward(i / 4 - 1, 0),
      -vec3.dot(toward(i / 4 - 1, 0), walking),
    ])
    const { velocityMps, covariance } = estimateEgoVelocity(bearings, 0)
    expectClose(velocityMps, [0.6, -0.3, 0], 1e-4)
    expect(covariance[8]).toBeGreaterThan(1e4 * covariance[0])
  })

  test('takes three points', () => {
    expect(estimateEgoVelocity(targets(new Random(6), 2, walking), 0)).toBeNull()
  })
})
