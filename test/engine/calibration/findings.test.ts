import { expect, test } from 'vitest'
import { diagnose } from '../../../src/main/engine/diagnosis/diagnose.ts'
import { fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { editImu, editScans } from '../../support/faults.ts'
import { assessed, dataOf } from './runs.ts'

const repeated = (events) =>
  [...events].flatMap((event, i) => (event.kind === 'scan' && i % 4 === 0 ? [event, event] : [event]))
const unfeeling = (events) => {
  const still = [...simulate({ durationS: 6, motion: 'still' }).events].filter(({ kind }) => kind === 'imu')
  return editImu(events, (_, i) => still[i])
}

test.each([
  ['imu-slow', { imu: { rateHz: 25 } }, undefined],
  ['few-points', { radar: { points: 6 } }, undefined],
  ['radar-tidied', {}, repeated],
  ['steady-motion', {}, unfeeling],
])(
  '%s is the only finding of a run that has just that fault',
  (code, options, spoil = (events) => events) => {
    const { findings } = diagnose(dataOf(spoil(simulate({ durationS: 6, ...options }).events)))
    expect(findings.map((finding) => finding.code)).toEqual([code])
  },
)

test('too-little-data leads when few scans are left', () => {
  const { result, codes } = assessed({ durationS: 6 }, undefined, (events) =>
    editScans(events, (_, i) => (i < 8 ? {} : null)),
  )
  expect([result.verdict, codes[0]]).toEqual(['incomplete', 'too-little-data'])
})

test('side-slip leaves the wheels out for a robot that goes sideways, and the mount is right', () => {
  const mount = { rotation: fromRollPitchYaw([0, 0, 1]) }
  const { result, codes, inSigmas } = assessed({ motion: 'mecanum', durationS: 15, mount }, () => ({
    platform: 'ground',
  }))
  expect(codes).toContain('side-slip')
  expect([result.vehicle, result.rotation.status]).toEqual([undefined, Array(3).fill('converged')])
  expect(Math.max(...inSigmas)).toBeLessThan(3)
})

test('parts-disagree widens sigma for a slip that the run is too short to prove', () => {
  const { result, codes, inSigmas } = assessed({ seed: 9, durationS: 12, slip: { timeS: 6, angleDeg: 3 } })
  expect([result.verdict, codes[0]]).toEqual(['incomplete', 'parts-disagree'])
  expect(Math.max(...inSigmas)).toBeLessThan(3)
})
