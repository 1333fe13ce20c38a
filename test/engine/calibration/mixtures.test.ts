// Sound rigs from the study of random mixtures, each of which needs one safeguard.
import { expect, test } from 'vitest'
import { calibrate, Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { statusesOf } from '../../../src/shared/calibration/estimate.ts'
import { mixture } from '../../studies/accuracy/mixtures.ts'
import { simulatedOutcome, worstSigmas } from '../../studies/outcome.ts'
import { editPoints } from '../../support/faults.ts'

function flat(seed, motion) {
  const setup = mixture(seed)
  return { ...setup, motion, radar: { ...setup.radar, flat: true } }
}

function outcomeOf(setup) {
  const { events, truth } = simulate(setup)
  return simulatedOutcome(calibrate(events).result, truth, [...events])
}

test.each([
  ['a gentle flight is not taken for a drive', mixture(371)],
  ['points at the edge of the view do not fail a slow walk', mixture(21335)],
  ['a flat radar on a rail claims no angle', mixture(239)],
  ["nor does it claim Doppler's scale", flat(7032, 'rail')],
  ['one unsure angle of a flat radar leaves all unsure', flat(7121, 'flight')],
  ['a flat radar is not mirrored by chance', flat(7114, 'multirotor')],
])('%s', (_, setup) => {
  const outcome = outcomeOf(setup)
  expect(outcome.verdict).toBe('incomplete')
  expect(worstSigmas(outcome)).toBeLessThan(3.5)
})

test('an angle that is many degrees unsure gets more sigma than its slope gives', () => {
  const { errors, sigmas } = outcomeOf(mixture(995))
  expect(Math.abs(errors[0] / sigmas[0])).toBeLessThan(4.5)
})

/** What the live view shows at each scan. */
function watched(events, untilS) {
  const calibrator = new Calibrator()
  return [...events]
    .filter(({ timeS }) => timeS < untilS)
    .flatMap((event) => (calibrator.push(event), event.kind === 'scan' ? [calibrator.snapshot()] : []))
}

test.each([
  ['a walk whose first seconds fit a mirror image', 114],
  ['a radar at rest whose Doppler has a small offset', 358],
])('the live view does not blame %s', (_, seed) => {
  const verdicts = watched(simulate(mixture(seed)).events, 7).map(({ verdict }) => verdict)
  expect([...new Set(verdicts)]).toEqual(['incomplete'])
})

test('but it fails a mirrored axis, and trusts no axis while it waits to be sure', () => {
  const mirrored = editPoints(simulate({ seed: 10, durationS: 12 }).events, ([x, y, z]) => [x, -y, z])
  const snapshots = watched(mirrored, 12)
  expect(snapshots.at(-1).verdict).toBe('fail')
  const waiting = snapshots.findLast(({ verdict }) => verdict !== 'fail')
  expect(statusesOf(waiting.estimate)).not.toContain('converged')
})
