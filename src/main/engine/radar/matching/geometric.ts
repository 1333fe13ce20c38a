import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { transform } from '../../lie/se3.ts'
import { assign, type Candidate } from './assign.ts'
import type { Matcher } from './Matcher.ts'

/** χ² of three degrees at 99 %. */
const GATE = 11.3

const spherical = (p: Vec3) => ({
  range: vec3.norm(p),
  azimuth: Math.atan2(p[1], p[0]),
  elevation: Math.atan2(p[2], Math.sqrt(p[0] * p[0] + p[1] * p[1])),
})

/** Carries the past points forward by the expected motion, gates in range and bearing, and assigns. */
export const matchGeometric: Matcher = (scans, { pastToPresent, shiftVariance, turnVariance, noise }) => {
  const seen = scans.present.map(({ positionM }) => spherical(positionM))
  const candidates: Candidate[] = []
  const shift2 = vec3.dot(pastToPresent.p, pastToPresent.p)
  const bearingVariance = (noise.azimuthRad ** 2 + noise.elevationRad ** 2) / 2
  const rangeVariance = 2 * noise.rangeM ** 2 + shiftVariance + shift2 * bearingVariance
  scans.past.forEach(({ positionM }, past) => {
    const expected = spherical(transform(pastToPresent, positionM))
    const motionVariance = turnVariance + shiftVariance / expected.range ** 2
    const azimuthVariance = 2 * noise.azimuthRad ** 2 + motionVariance / Math.cos(expected.elevation) ** 2
    const elevationVariance = 2 * noise.elevationRad ** 2 + motionVariance
    seen.forEach(({ range, azimuth, elevation }, present) => {
      const turn = Math.abs(azimuth - expected.azimuth)
      const distance =
        (range - expected.range) ** 2 / rangeVariance +
        Math.min(turn, 2 * Math.PI - turn) ** 2 / azimuthVariance +
        (elevation - expected.elevation) ** 2 / elevationVariance
      if (distance < GATE) candidates.push({ past, present, gain: GATE - distance })
    })
  })
  return assign(candidates)
}
