import { hasLimits, statesAMount, type Acceptance, type Drawing } from '../../shared/acceptance.ts'
import {
  amountInWords,
  axesInWords,
  LEVER_ARM,
  listInWords,
  ROTATION,
} from '../../shared/calibration/axes.ts'
import { isSettled, sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { changeByAxis } from '../../shared/figures.ts'
import { degrees, radians } from '../../shared/math/units.ts'
import { fromNominal } from './differences.ts'

/** A given value that is exactly at its limit must not fall outside it by rounding. */
const ROUNDING = 1e-9

/** Null without a nominal mount. Only a settled axis of a fit that holds is judged. */
export function judgeAcceptance(result: CalibrationResult, drawing: Drawing | null): Acceptance | null {
  if (!drawing || !statesAMount(drawing.nominal)) return null
  const { rotationDeg, translationM } = drawing.limits ?? {}
  const [statuses, sigmas] = [statusesOf(result), sigmasOf(result)]
  const changes = changeByAxis(fromNominal(result, drawing.nominal) ?? {})
  const differenceOf = (i: number) => (statuses[i] === 'unobservable' ? null : (changes[i] ?? null))
  const limitOf = (i: number) => (i < 3 ? rotationDeg && radians(rotationDeg) : translationM) ?? Infinity
  const sizeOf = (i: number) => Math.abs(changes[i] ?? NaN)
  const limited = [...ROTATION, ...LEVER_ARM].filter((i) => limitOf(i) < Infinity)
  const judged = limited.filter(
    (i) => result.verdict !== 'fail' && isSettled(statuses[i] ?? 'weak') && changes[i] !== undefined,
  )
  const outside = judged.filter((i) => sizeOf(i) > limitOf(i) + ROUNDING)
  const open = limited.filter((i) => !judged.includes(i))
  const given = judged.filter((i) => statuses[i] === 'given')
  const close = judged.filter(
    (i) => !given.includes(i) && Math.abs(sizeOf(i) - limitOf(i)) < 2 * (sigmas[i] ?? 0),
  )

  function conclusion(): [Acceptance['outcome'], string] {
    if (!hasLimits(drawing?.limits))
      return ['no-limits', 'The differences from the nominal mount are not judged.']
    if (result.verdict === 'fail')
      return ['undetermined', 'A calibration that failed cannot be compared with the drawing.']
    if (outside.length > 0) {
      const excesses = outside.map(
        (i) =>
          `${axesInWords([i])} by ${amountInWords(i, sizeOf(i))} (limit ${amountInWords(i, limitOf(i))})`,
      )
      return ['outside', `The mount differs from the drawing: ${listInWords(excesses)}.`]
    }
    if (open.length === 0) return ['within', 'Every axis that has a limit is within it.']
    const unstated = open.filter((i) => changes[i] === undefined)
    return [
      'undetermined',
      unstated.length > 0
        ? `The nominal mount does not state ${axesInWords(unstated)}. Add that, or remove the limit.`
        : `Not known well enough to judge: ${axesInWords(open)}.`,
    ]
  }

  const [outcome, reason] = conclusion()
  const remarks = [
    close.length > 0 &&
      `Closer to the limit than twice its sigma, so a longer run may say otherwise: ${axesInWords(close)}.`,
    given.length > 0 && `Given, and not measured by this run: ${axesInWords(given)}.`,
  ]
  const three = <T>(first: number, of: (i: number) => T) => [of(first), of(first + 1), of(first + 2)] as const
  const withinOf = (i: number) => (judged.includes(i) ? !outside.includes(i) : null)
  const inDegrees = (rad: number | null) => rad && degrees(rad)
  return {
    outcome,
    within: outcome === 'within' || outcome === 'outside' ? outcome === 'within' : null,
    rotation: { differenceDeg: three(0, (i) => inDegrees(differenceOf(i))), within: three(0, withinOf) },
    translation: { differenceM: three(3, differenceOf), within: three(3, withinOf) },
    timeOffset: { differenceS: differenceOf(6) },
    message: [reason, ...remarks].filter(Boolean).join(' '),
    ...drawing,
  }
}
