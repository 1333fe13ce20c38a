import { AXES } from '../calibration/axes.ts'
import { mountOf, sigmasOf, statusesOf } from '../calibration/estimate.ts'
import { mountDifference } from '../calibration/Mount.ts'
import type { AxisStatus, CalibrationResult, MountEstimate } from '../calibration/result.ts'
import { SIGMAS_TO_CONVERGE, toleranceByAxis, type Tolerances } from '../calibration/settings.ts'

const SIGMAS_OF_FIRST_RELEASE = 2

/** How many sigmas to hold against the tolerance, so that a stored result never seems to contradict its statuses. */
export function sigmasShown(estimate: MountEstimate, tolerances: Tolerances): number {
  const [statuses, limits] = [statusesOf(estimate), toleranceByAxis(tolerances)]
  const isOlder = sigmasOf(estimate).some(
    (sigma, i) => statuses[i] === 'converged' && SIGMAS_TO_CONVERGE * sigma > 1.000001 * (limits[i] ?? 0),
  )
  return isOlder ? SIGMAS_OF_FIRST_RELEASE : SIGMAS_TO_CONVERGE
}

export const isMeasured = (status?: AxisStatus): boolean => status === 'converged' || status === 'weak'

/** By the names in a result's `budget`. */
export const CAUSES: Partial<Record<string, string>> = {
  noise: 'noise',
  prior: 'too little motion',
  given: 'the measured axes',
  'lasting-errors': 'lasting errors',
  'short-run': 'a short run',
  echoes: 'echoes from the floor',
  'radar-flaws': 'possible radar flaws',
  'imu-flaws': 'possible IMU flaws',
  'flat-radar': 'no elevation',
  'few-targets': 'few targets',
  shift: 'parts that differ',
  misfit: 'poor fit',
  filter: 'the filter differs',
  search: 'an unfinished fit',
  road: "the road's slope",
  clocks: 'matching the clocks',
  rivals: 'another mount fits too',
  orientation: 'it may be turned over',
  'turned-scans': 'turned scans',
  'doppler-sign': "Doppler's sign",
  'large-rotation': 'unsure rotation',
}

export const BUDGET_READING =
  'Against noise, record for longer. Against lasting errors, such as echoes, try another place. ' +
  'To rule out possible flaws, move in more varied ways.'

const SMALLEST_SHARE = 0.05

export interface Share {
  cause: string
  words: string
  share: number
}

/** In the order of `AXES`: what each measured axis's variance comes from, the largest share first. */
export function budgetByAxis(result: CalibrationResult): Share[][] {
  const statuses = statusesOf(result)
  return AXES.map((axis, i) =>
    Object.entries((isMeasured(statuses[i]) && result.budget?.[axis]) || {})
      .filter(([, share]) => share >= SMALLEST_SHARE)
      .sort(([, a], [, b]) => b - a)
      .map(([cause, share]) => ({ cause, words: CAUSES[cause] ?? cause, share })),
  )
}

/** Such as "noise 70 %, lasting errors 25 %". */
export const sharesInWords = (shares: readonly Share[]): string =>
  shares.map(({ words, share }) => `${words} ${(100 * share).toFixed(0)} %`).join(', ')

export const OPINION_READING =
  'The filter (EqF) goes through the data scan by scan, from a rough start of its own. ' +
  'It checks the result and is not the result.'

/** In the order of `AXES` (rad, m, s): the filter's value less the result's, and its sigma. Null if not measured. */
export function opinionByAxis(result: CalibrationResult): ({ change: number; sigma: number } | null)[] {
  const { filter, rotation, translation, timeOffset } = result
  if (!filter) return []
  const own = {
    rotation: { ...rotation, ...filter.rotation },
    translation: { ...translation, ...filter.translation },
    timeOffset: { ...timeOffset, ...filter.timeOffset },
  }
  const [sigmas, statuses] = [sigmasOf(own), statusesOf(result)]
  return mountDifference(mountOf(own), mountOf(result)).map((change, i) =>
    isMeasured(statuses[i]) ? { change, sigma: sigmas[i] ?? 0 } : null,
  )
}
