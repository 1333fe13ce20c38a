import { expect, it } from 'vitest'
import { mountOf } from '../../../src/main/engine/calibration/estimate.ts'
import { DEFAULT_TOLERANCES, toleranceByAxis } from '../../../src/main/engine/calibration/settings.ts'
import { mountDifference } from '../../../src/main/engine/Mount.ts'
import { guidedRun } from '../../support/guidedRun.ts'

it.each([
  ['handheld', []],
  ['multirotor', []],
  ['ground', ['rollDeg', 'pitchDeg', 'zM']],
] as const)(
  'leads a %s practice rig to a right pass, asking for the measurements %j',
  (platform, asked) => {
    const { rig, atStop, given } = guidedRun({ platform, settings: { platform }, seed: 1, limitS: 60 })
    expect(atStop?.verdict).toBe('pass')
    expect(Object.keys(given)).toEqual(asked)
    const tolerances = toleranceByAxis(DEFAULT_TOLERANCES)
    mountDifference(mountOf(atStop!), rig.truth.mount).forEach((error, i) => {
      expect(Math.abs(error)).toBeLessThan(tolerances[i]!)
    })
  },
  60_000,
)
