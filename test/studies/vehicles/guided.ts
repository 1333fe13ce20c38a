import { calibrate, Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { Guide } from '../../../src/main/engine/guidance/Guide.ts'
import { median, range } from '../../../src/main/engine/math/statistics.ts'
import { PracticeRig } from '../../../src/main/engine/simulation/PracticeRig.ts'
import { STEP_S } from '../../support/guidedRun.ts'
import { countOf, simulatedOutcome, tableOf, VERDICTS, WORST_SIGMAS, WRONG } from '../outcome.ts'

const LIMIT_S = 120
const MEASURED = ['zM', 'rollDeg', 'pitchDeg'].map((key) => ({ key }))

/** Follows the guide until every radar passes. Then each radar is also fitted alone, on the same drive. */
function guidedDrive(seed, radars) {
  const rig = new PracticeRig({ platform: 'ground', seed, radars })
  const each = radars.map((_, i) => ({ name: `${i}`, given: rig.measure(MEASURED, i) }))
  const calibrator = new Calibrator({ platform: 'ground', radars: each })
  const guide = new Guide('ground')
  const [events, shown] = [[], radars.map(() => new Set())]
  for (let step = 1; step * STEP_S <= LIMIT_S; step++) {
    for (const event of rig.advance(STEP_S)) {
      events.push(event)
      calibrator.push(event)
      guide.push(event)
    }
    const snapshots = calibrator.snapshotEach()
    snapshots.forEach(({ verdict, findings }, i) => {
      if (verdict === 'fail')
        for (const { code, severity } of findings) if (severity === 'error') shown[i].add(code)
    })
    if (snapshots.every(({ verdict }) => verdict === 'pass')) break
    rig.follow(guide.updateEach(snapshots))
  }
  return calibrator.finishEach().map(({ result }, i) => {
    const own = events.flatMap((event) =>
      event.kind === 'imu' ? [event] : event.radar === i ? [{ ...event, radar: 0 }] : [],
    )
    const outcome = (of) => simulatedOutcome(of, rig.truth.radars[i], own)
    const alone = outcome(calibrate(own, { platform: 'ground', given: each[i].given }).result)
    return {
      ...outcome(result),
      alone,
      shownFailures: [...shown[i]],
      note: `radar ${i} (alone ${alone.verdict}):`,
    }
  })
}

/** The median over the runs of a sigma alone over that in the joint fit. */
const gain = (runs, axes) =>
  median(runs.flatMap(({ sigmas, alone }) => axes.map((i) => alone.sigmas[i] / sigmas[i]))).toFixed(2)

export const guided = {
  count: 10,
  cases: () => [
    {
      name: 'Four radars',
      run: (seed) =>
        guidedDrive(
          seed,
          range(4).map(() => ({})),
        ),
    },
  ],
  table: (groups) =>
    tableOf('Drive', groups, [
      VERDICTS,
      WRONG,
      WORST_SIGMAS,
      [
        'Median / longest, s',
        (runs) => {
          const times = runs.map(({ durationS }) => durationS)
          return `${median(times).toFixed(0)} / ${Math.max(...times).toFixed(0)}`
        },
      ],
      ['Pass alone', (runs) => countOf(runs, ({ alone }) => alone.verdict === 'pass')],
      [
        'σ alone over σ jointly: yaw / lever arm / offset',
        (runs) => [[2], [3, 4], [6]].map((axes) => gain(runs, axes)).join(' / '),
      ],
    ]),
  misses: { 'No pass': ({ verdict }) => verdict !== 'pass' },
}
