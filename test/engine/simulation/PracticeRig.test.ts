import { describe, expect, it } from 'vitest'
import { PLATFORMS } from '../../../src/main/engine/calibration/settings.ts'
import { demonstrate, REPERTOIRES } from '../../../src/main/engine/guidance/manoeuvres.ts'
import { mul } from '../../../src/main/engine/math/mat3.ts'
import { fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { norm, sub } from '../../../src/main/engine/math/vec3.ts'
import { PracticeRig } from '../../../src/main/engine/simulation/PracticeRig.ts'
import { inertialsOf } from '../../../src/main/engine/simulation/trajectory.ts'

describe.each(PLATFORMS)('the practice rig (%s)', (platform) => {
  const rig = new PracticeRig({ platform, seed: 2 })
  const shown = REPERTOIRES[platform].manoeuvres.map((manoeuvre) => demonstrate(platform, manoeuvre))
  const seen = [null, ...shown, null].flatMap((manoeuvre, turn) => {
    rig.follow({ manoeuvre })
    return Array.from({ length: 500 }, (_, i) => {
      const timeS = 5 * turn + (i + 1) / 100
      rig.advance(0.01)
      return { timeS, ...inertialsOf(rig.truth.poseAt, timeS) }
    })
  })

  it('is at rest until told to move, and again once told to stop', () => {
    expect(norm(rig.truth.velocityAt(5.4))).toBe(0)
    expect(norm(rig.truth.velocityAt(9))).toBeGreaterThan(0.1)
    expect(norm(rig.truth.velocityAt(seen.at(-1)!.timeS))).toBeLessThan(1e-9)
  })

  it('changes manoeuvre smoothly', () => {
    const jumps = seen.slice(1).map((now, i) => ({
      accel: norm(sub(now.accelMps2, seen[i]!.accelMps2)),
      gyro: norm(sub(now.gyroRadS, seen[i]!.gyroRadS)),
    }))
    expect(Math.max(...jumps.map(({ accel }) => accel))).toBeLessThan(0.6)
    expect(Math.max(...jumps.map(({ gyro }) => gyro))).toBeLessThan(0.15)
  })

  it('never changes its past', () => {
    expect(seen.map(({ timeS }) => ({ timeS, ...inertialsOf(rig.truth.poseAt, timeS) }))).toEqual(seen)
  })
})

it('holds a hand-held rig upright, with the radar looking ahead', () => {
  const { truth } = new PracticeRig({
    platform: 'handheld',
    mount: { rotation: fromRollPitchYaw([2, 0, 1]) },
  })
  expect(truth.poseAt(0).attitude[8]).toBeGreaterThan(0.9)
  expect(mul(truth.poseAt(0).attitude, truth.mount.rotation)[0]).toBeGreaterThan(0.9)
})

it('reads a tape measure nearly right, and the same each time', () => {
  const rig = new PracticeRig({ platform: 'ground', mount: { translationM: [0, 0, 0.25] } })
  const reading = rig.measure([{ key: 'zM' }])
  expect(reading).toEqual({ zM: expect.closeTo(0.25, 1.7) })
  expect(rig.measure([{ key: 'zM' }])).toEqual(reading)
})
