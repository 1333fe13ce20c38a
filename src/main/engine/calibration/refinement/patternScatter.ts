import { Matrix } from 'ml-matrix'
import { range, sum } from '../../../../shared/math/statistics.ts'
import { inverseOf } from '../../math/symmetric.ts'
import { POINT_FLAWS } from './blocks/radarFlaws.ts'
import type { Scan } from './scans.ts'

const STEP_S = 1
const STEPS_IN_WINDOW = 4
/** The ratio is taken to be 1, as if seen in so many windows. */
const KNOWN_WINDOWS = 2

/**
 * How many times more the pattern of Doppler over the scans varies from one stretch of seconds to the next than
 * independent points would make it. It needs no IMU, so it shows a scene's lasting errors even where the fit takes
 * them for the IMU's noise.
 */
export function patternScatter(scans: readonly Scan[]): number {
  const steps = new Map<number, { information: Float64Array; gradient: Float64Array }>()
  for (const { sweep, observation, trust } of scans) {
    if (!observation?.pattern) continue
    const key = Math.floor((sweep.timeS - scans[0]!.sweep.timeS) / STEP_S)
    if (!steps.has(key))
      steps.set(key, {
        information: new Float64Array(POINT_FLAWS ** 2),
        gradient: new Float64Array(POINT_FLAWS),
      })
    const step = steps.get(key)!
    const { information, gradient } = observation.pattern
    for (let i = 0; i < information.length; i++) step.information[i]! += trust * information[i]!
    for (let i = 0; i < gradient.length; i++) step.gradient[i]! += trust * gradient[i]!
  }
  const all = [...steps.values()]
  const total = Matrix.from1DArray(
    POINT_FLAWS,
    POINT_FLAWS,
    range(POINT_FLAWS ** 2).map((i) => sum(all.map(({ information }) => information[i]!))),
  )
  const ridge = Matrix.diag(total.diag().map((value) => 1e-6 * value + 1e-9))
  const common = inverseOf(ridge.add(total))
    .mmul(Matrix.columnVector(range(POINT_FLAWS).map((i) => sum(all.map(({ gradient }) => gradient[i]!)))))
    .to1DArray()
  const ratios = range(POINT_FLAWS).flatMap((i) => {
    if (!(total.get(i, i) > 1e-6)) return []
    const left = all.map(
      ({ information, gradient }) =>
        gradient[i]! - sum(common.map((value, j) => value * information[i * POINT_FLAWS + j]!)),
    )
    const own = all.map(({ information }) => information[i * POINT_FLAWS + i]!)
    const inWindows = (values: number[]): number[] =>
      range(values.length + STEPS_IN_WINDOW - 1).map((end) =>
        sum(values.slice(Math.max(0, end + 1 - STEPS_IN_WINDOW), end + 1)),
      )
    const expected = inWindows(own).map((value) => value * (1 - value / total.get(i, i)))
    const windows = sum(expected) ** 2 / sum(expected.map((value) => value * value)) / STEPS_IN_WINDOW
    const ratio = sum(inWindows(left).map((value) => value * value)) / sum(expected)
    return Number.isFinite(ratio * windows) ? [{ ratio, windows }] : []
  })
  const seen = KNOWN_WINDOWS + sum(ratios.map(({ ratio, windows }) => ratio * windows))
  return Math.max(1, seen / (KNOWN_WINDOWS + sum(ratios.map(({ windows }) => windows))))
}
