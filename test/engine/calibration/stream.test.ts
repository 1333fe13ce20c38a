import { describe, expect, test } from 'vitest'
import { calibrate, Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { checkpointsOf } from '../../../src/main/engine/calibration/Checkpoint.ts'
import { mountOf, sigmasOf, statusesOf } from '../../../src/main/engine/calibration/estimate.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { toQuaternion } from '../../../src/main/engine/math/rotation.ts'
import { mean } from '../../../src/main/engine/math/statistics.ts'
import { mountDifference } from '../../../src/main/engine/Mount.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { editImu, editPoints, editScans } from '../../support/faults.ts'
import { expectClose } from '../../support/numerics.ts'
import { score } from '../../support/scoring.ts'

describe('as a stream', () => {
  const { events, truth } = simulate({ seed: 13, durationS: 16, restS: 3 })

  test('the live estimate converges, and neither watching nor interleaving changes the result', () => {
    const calibrator = new Calibrator()
    const snapshots = []
    for (const event of events) {
      calibrator.push(event)
      if (event.kind === 'scan') snapshots.push(calibrator.snapshot())
    }
    const [resting, last] = [snapshots[20], snapshots.at(-1)]
    expect([resting.started, resting.verdict, resting.motion]).toEqual([false, 'incomplete', null])
    expect(mean(resting.scan.inliers)).toBeGreaterThan(0.7)
    expect(snapshots.map(({ verdict }) => verdict)).not.toContain('fail')
    expect([last.verdict, ...new Set(statusesOf(last.estimate))]).toEqual(['pass', 'converged'])
    const errors = mountDifference(truth.mount, mountOf(last.estimate))
    expect(Math.max(...errors.map((error, i) => Math.abs(error) / sigmasOf(last.estimate)[i]))).toBeLessThan(
      4,
    )
    expectClose(
      last.motion.up,
      mat3.applyTransposed(truth.poseAt(last.motion.pose.timeS).attitude, [0, 0, 1]),
      0.02,
    )

    const radarFirst = [...events].sort((a, b) => b.kind.localeCompare(a.kind))
    expect(calibrator.finish()).toEqual(calibrate(radarFirst))
  })

  test('a recording that is played at once is assessed less often, and still seen to pass', async () => {
    const watch = async (isSparing) => {
      let assessments = 0
      const calibrator = new Calibrator({}, async (data, settings) => {
        assessments++
        return checkpointsOf(data, settings)
      })
      let verdict
      for (const event of events) {
        calibrator.push(event)
        if (event.kind === 'scan') verdict = await calibrator.snapshotEach(isSparing)[0].verdict
      }
      return { assessments, verdict }
    }
    const [usual, sparing] = [await watch(false), await watch(true)]
    expect(sparing.verdict).toBe('pass')
    expect(2 * sparing.assessments).toBeLessThan(usual.assessments)
  })

  test('stray stamps stall neither the clock of the run nor the filter', () => {
    const stray =
      (every) =>
      ({ timeS }, i) => ({ timeS: timeS + (i % every === every - 1 ? (-1) ** i * 3000 : 0) })
    const calibrator = new Calibrator()
    const stream = editScans(editImu(events, stray(301)), stray(15))
    let last
    for (const event of stream) {
      calibrator.push(event)
      if (event.kind === 'imu' && !(Math.abs(event.timeS) < 100)) last = calibrator.snapshot()
    }
    expect(last.elapsedS).toBeCloseTo(15, 0)
    last = calibrator.snapshot()
    expect(last.verdict).toBe('pass')
    expect(last.motion.pose.timeS).toBeGreaterThan(15.6)
  })

  test('the filter runs from a guess until the data give an answer', () => {
    const calibrator = new Calibrator({ guess: { xyzw: toQuaternion(truth.mount.rotation) } })
    for (const event of events) if (event.timeS < 2.5) calibrator.push(event)
    const { started, motion } = calibrator.snapshot()
    expect(started).toBe(false)
    expect(Math.hypot(...motion.velocityMps)).toBeLessThan(0.05)
  })

  test('broken or missing data give finite numbers and never a wrong pass', () => {
    const random = new Random(14)
    const junk = () => [NaN, Infinity, 0, 1e30, -1e-30][random.index(5)]
    const sometimes = (share) => (value) => (random.uniform() < share ? junk() : value)
    const streams = [
      [],
      [...events].slice(0, 3),
      editScans(events, () => null),
      editImu(events, () => null),
      editScans(events, () => ({ points: new Float32Array(0) })),
      editScans(events, () => ({ timeS: 5 })),
      editImu(events, () => ({ timeS: 5 })),
      editImu(events, () => ({ gyroRadS: [0, 0, 0], accelMps2: [0, 0, 0] })),
      editPoints(events, ([, , , doppler]) => [3, 0, 0, doppler]),
      ...[0.003, 0.3].flatMap((share) => [
        editPoints(events, (point) => point.map(sometimes(share))),
        editScans(events, ({ timeS }) => ({ timeS: sometimes(share)(timeS) })),
        editImu(events, ({ timeS, gyroRadS }) => ({
          timeS: sometimes(share)(timeS),
          gyroRadS: gyroRadS.map(sometimes(share)),
        })),
      ]),
    ]
    for (const stream of streams) {
      const calibrator = new Calibrator()
      stream.forEach((event) => calibrator.push(event))
      const { result, plots } = calibrator.finish()
      JSON.stringify([result, plots, calibrator.inspect()], (key, value) => {
        if (typeof value === 'number' && !Number.isFinite(value))
          expect.fail(`${key} of stream ${streams.indexOf(stream)}`)
        return value
      })
      expect(score(result, truth.mount).wrong).toBe(0)
    }
  })
})
