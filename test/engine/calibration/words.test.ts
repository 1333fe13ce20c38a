import { describe, expect, test } from 'vitest'
import { describeMount } from '../../../src/main/engine/calibration/describe.ts'
import { estimateOf } from '../../../src/main/engine/calibration/estimate.ts'
import { adviseMotion } from '../../../src/main/engine/calibration/verdict/advice.ts'
import { verify } from '../../../src/main/engine/calibration/verify.ts'
import { fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import { movedMount } from '../../../src/main/engine/Mount.ts'

const mountAt = (degrees) => ({
  rotation: fromRollPitchYaw(degrees.map(radians)),
  translationM: [0.047, -0.043, 0],
  timeOffsetS: -0.012,
})

describe('a mount in words', () => {
  test.each([
    [[0, 0, 0], 'looks straight ahead, upright'],
    [[180, 0, -46], 'looks 46° to the right, upside down'],
    [[0, 20, 90], 'looks 90° to the left and 20° down, upright'],
    [[90, 0, 180], 'looks straight back, rolled 90° clockwise'],
    [[0, 90, 0], 'looks straight down, its top pointing straight ahead'],
  ])('%j', (angles, words) => expect(describeMount(mountAt(angles)).rotation).toBe(words))

  test('gives the place and the delay', () => {
    expect(describeMount(mountAt([0, 0, 0]))).toMatchObject({
      translation: 'sits 4.7 cm ahead and 4.3 cm to the right from the IMU',
      timeOffset: "stamps its scans 12.0 ms late by the IMU's clock",
    })
  })

  test('follows the data for an IMU with z down and a radar that looks along y', () => {
    const words = describeMount(mountAt([180, 0, 90]), { upImu: [0.1, 0, -0.99], lookRadar: [0.1, 0.8, 0] })
    expect(words.rotation).toBe('looks straight ahead, upright')
    expect(words.translation).toContain('4.3 cm to the left')
  })
})

test('advice asks for a tape where only the height is missing, and for nothing when all is known', () => {
  const statuses = Array(7).fill('converged')
  expect(adviseMotion(statuses, [0, 0, 1])).toEqual([])
  expect(adviseMotion(statuses.with(5, 'unobservable'), [0, 0, 1])[0].message).toMatch(
    /lever arm z\. Tilt.*tape/,
  )
  expect(adviseMotion(statuses.with(5, 'weak'), [1, 0, 0])[0].message).toMatch(/any axis but the IMU's z/)
})

describe('verifying', () => {
  const reference = { ...mountAt([10, 20, 30]), hasTimeOffset: true }
  const outcome = (change, { sigmaDeg = 0.2, verdict = 'pass', against = reference } = {}) => {
    const sigmas = [...Array(3).fill(radians(sigmaDeg)), 0.003, 0.003, 0.003, 0.001]
    const run = estimateOf(movedMount(reference, change), sigmas, Array(7).fill('converged'))
    return verify({ ...run, verdict }, against)
  }
  const turned = (deg) => [0, 0, radians(deg), 0, 0, 0, 0]

  test('holds, has moved, or cannot be told', () => {
    expect(outcome(turned(0.3)).outcome).toBe('holds')
    expect(outcome(turned(3))).toMatchObject({
      outcome: 'moved',
      message: expect.stringContaining('rotation about z by 3.0°'),
    })
    expect(outcome(turned(3), { sigmaDeg: 2 }).outcome).toBe('undetermined')
    expect(outcome(turned(0), { sigmaDeg: 2 }).outcome).toBe('undetermined')
  })

  test('a failed run vouches for nothing', () =>
    expect(outcome(turned(0), { verdict: 'fail' }).outcome).toBe('undetermined'))

  test('a reference without a time offset is compared without it', () => {
    const late = [0, 0, 0, 0, 0, 0, 0.05]
    expect(outcome(late).outcome).toBe('moved')
    expect(outcome(late, { against: { ...reference, hasTimeOffset: false } }).outcome).toBe('holds')
  })
})
