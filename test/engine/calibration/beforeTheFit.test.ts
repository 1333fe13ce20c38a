import { describe, expect, test } from 'vitest'
import { velocitySamples } from '../../../src/main/engine/calibration/first/firstEstimate.ts'
import { shortFit } from '../../../src/main/engine/calibration/first/shortFit.ts'
import { MATCH_STEP_S, speedMatcher } from '../../../src/main/engine/calibration/first/speedMatch.ts'
import { diagnose } from '../../../src/main/engine/diagnosis/diagnose.ts'
import { measureImuNoise } from '../../../src/main/engine/inertial/imuNoise.ts'
import { ImuTrack } from '../../../src/main/engine/inertial/ImuTrack.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { mean, median, range, rms } from '../../../src/main/engine/math/statistics.ts'
import { degrees } from '../../../src/main/engine/math/units.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { antennaOf } from '../../../src/main/engine/radar/Antenna.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { expectClose } from '../../support/numerics.ts'
import { dataOf } from './runs.ts'

test("the IMU's noise is measured through the motion, and vibration is told from it", () => {
  const noiseOf = (motion) => {
    const { events, truth } = simulate({ seed: 3, durationS: 30, motion, radar: { rateHz: 0.1 } })
    return { ...measureImuNoise(new ImuTrack(dataOf(events).imu), 0.005), truth: truth.imu }
  }
  const { gyroDensity, accelDensity, truth } = noiseOf('handheld')
  expectClose(vec3.scale(gyroDensity, 1 / truth.gyroDensity), [1, 1, 1], 0.3)
  expectClose(vec3.scale(accelDensity, 1 / truth.accelDensity), [1, 1, 1], 0.3)
  const shaken = noiseOf('multirotor')
  expect(mean(shaken.frameGyroDensity)).toBeGreaterThan(mean(shaken.gyroDensity))
})

function driveOf(motion, seed) {
  const { events, truth } = simulate({
    seed,
    motion,
    durationS: 30,
    imu: { rateHz: 100 },
    radar: { points: 40 },
  })
  const { imu, radar } = diagnose(dataOf(events))
  const { samples } = velocitySamples(radar)
  const [ahead, up] = [0, 6].map((o) => vec3.at(truth.imuInVehicle.attitude, o))
  const rates = samples.map(({ timeS }) =>
    vec3.dot(imu.track.rateRadS(timeS + truth.mount.timeOffsetS, 0.1), up),
  )
  const antenna = antennaOf(radar.sweeps, null)
  return {
    truth,
    track: imu.track,
    samples,
    antenna,
    ahead,
    up,
    rates,
    travel: shortFit(samples, antenna, rates),
  }
}

const angleDeg = (a, b) => degrees(Math.atan2(vec3.norm(vec3.cross(a, b)), vec3.dot(a, b)))
const drives = { town: driveOf('town', 1), yard: driveOf('yard', 2) }

describe.each(Object.entries(drives))(
  'on a drive in the %s',
  (_, { truth, track, samples, antenna, ahead, up, rates, travel }) => {
    const aheadOfRadar = mat3.applyTransposed(truth.mount.rotation, ahead)
    const sign = Math.sign(vec3.dot(travel.ahead, aheadOfRadar))
    const yawErrorDeg = (found) =>
      degrees(Math.abs(vec3.dot(vec3.cross(found.ahead, aheadOfRadar), found.top)))

    test("the short fit finds the direction of travel, and the radar's speed along it", () => {
      expect(yawErrorDeg(travel)).toBeLessThan(0.6)
      const misses = samples.map(({ timeS }, k) => {
        const atS = timeS + truth.mount.timeOffsetS
        const ofImu = mat3.applyTransposed(truth.poseAt(atS).attitude, truth.velocityAt(atS))
        const ofRadar = vec3.add(ofImu, vec3.cross(track.rateRadS(atS, 0.1), truth.mount.translationM))
        return Math.abs(sign * travel.speedsMps[k] - vec3.dot(ofRadar, ahead))
      })
      expect(median(misses)).toBeLessThan(0.05)
      expect(travel.slidingMps).toBeLessThan(0.03 * rms(travel.speedsMps))
    })

    test('the short fit distrusts scans that traffic has taken over', () => {
      const taken = range(samples.length).filter((k) => k % 40 < 4)
      const spoiled = samples.map((sample, k) =>
        taken.includes(k) ? { ...sample, velocityMps: vec3.add(sample.velocityMps, [3, -2, 0]) } : sample,
      )
      const found = shortFit(spoiled, antenna, rates)
      expect(Math.max(...taken.map((k) => found.trust[k]))).toBeLessThan(0.1)
      expect(yawErrorDeg(found)).toBeLessThan(0.6)
    })

    test("the match of speeds finds the clocks' offset, and the direction of travel in the IMU's frame", () => {
      const matchAt = speedMatcher(track, up, samples, travel)
      const [best] = range(401)
        .flatMap((i) => matchAt((i - 200) * MATCH_STEP_S) ?? [])
        .sort((a, b) => b.score - a.score)
      expect(Math.abs(best.offsetS - truth.mount.timeOffsetS)).toBeLessThan(2 * MATCH_STEP_S)
      expect(angleDeg(vec3.scale(best.ahead, sign), ahead)).toBeLessThan(5)
      expect(matchAt(25)).toBeNull()
    })
  },
)

test("the radar of one drive matches another's IMU far worse than its own", () => {
  const { town, yard } = drives
  const bestWith = ({ track, up }) => {
    const matchAt = speedMatcher(track, up, town.samples, town.travel)
    return Math.max(...range(101).map((i) => matchAt((i - 50) * MATCH_STEP_S).score))
  }
  expect(bestWith(yard)).toBeLessThan(bestWith(town) / 3)
})
