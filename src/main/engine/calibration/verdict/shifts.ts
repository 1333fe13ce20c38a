import { Matrix } from 'ml-matrix'
import type { Finding } from '../../Finding.ts'
import { median } from '../../math/statistics.ts'
import * as vec3 from '../../math/vec3.ts'
import { inlierGateMps } from '../../radar/egoVelocity.ts'
import { amountInWords } from '../axes.ts'
import type { Fit } from '../refinement/Fit.ts'
import type { Agreement, Shift } from './agreement.ts'

/** Kass and Raftery's "strong" and "very strong" evidence. At the first, a shift is as likely as not. */
const SUSPECT = Math.log(20)
const CERTAIN = Math.log(150)
/** A shift beyond this share of the tolerance fails the run; a smaller one only widens sigma. */
const SERIOUS = 0.75

const GROUP_NAMES = ['rotation', 'lever arm', 'time offset']

export interface ShiftReport {
  findings: Finding[]
  /** To add to the covariance, so that two sigmas span both sides of a shift. */
  doubt: Matrix
}

export function judgeShifts(
  fit: Fit,
  agreement: Agreement,
  tolerances: readonly number[],
  stepMps: number,
): ShiftReport {
  const doubt = Matrix.zeros(7, 7)
  const sinceStart = (timeS: number): string =>
    (timeS + fit.mount.timeOffsetS - fit.imu.track.startS).toFixed(0)
  const sizeOf = ({ change }: Shift): number => Math.hypot(...change)
  const shifts = [agreement.rotation, agreement.leverArm, agreement.timeOffset].filter(
    (shift) => shift !== null,
  )
  for (const { axes, change, logOdds } of shifts) {
    const probability = 1 / (1 + Math.exp(SUSPECT - logOdds))
    const half = Matrix.zeros(7, 1).setSubMatrix(Matrix.columnVector(change).div(2), axes[0]!, 0)
    doubt.add(half.mmul(half.transpose()).mul(probability))
  }

  const worst = shifts
    .filter((shift) => shift.logOdds > SUSPECT && sizeOf(shift) > SERIOUS * tolerances[shift.axes[0]!]!)
    .sort((a, b) => b.logOdds - a.logOdds)[0]
  const turn = findLargeTurn(fit, stepMps)
  if (turn)
    return {
      doubt,
      findings: [slip(`turned by ${amountInWords(0, turn.angleRad)} or more`, sinceStart(turn.timeS))],
    }
  if (!worst) return { doubt, findings: [] }

  const amount = amountInWords(worst.axes[0]!, sizeOf(worst))
  if (worst.logOdds < CERTAIN) {
    const message =
      `Before and after ${sinceStart(worst.timeS)} s, the run disagrees by ${amount} on the ${GROUP_NAMES[Math.floor(worst.axes[0]! / 3)]!}, ` +
      'and sigma allows for that. A change of scene can cause it, or a loose mount: check the fastening.'
    return { doubt, findings: [{ code: 'parts-disagree', severity: 'warning', message }] }
  }
  if (worst !== agreement.timeOffset) {
    const what = `${worst === agreement.rotation ? 'turned' : 'moved'} by about ${amount}`
    return { doubt, findings: [slip(what, sinceStart(worst.timeS))] }
  }
  const message =
    `The time offset differs by ${amount} before and after ${sinceStart(worst.timeS)} s: one clock drifts or ` +
    'was adjusted. Stamp both sensors from one clock, or record a shorter run.'
  return { doubt, findings: [{ code: 'clock-drift', severity: 'error', message }] }
}

const slip = (what: string, atS: string): Finding => ({
  code: 'mount-slip',
  severity: 'error',
  message: `The radar ${what} against the IMU, some ${atS} s into the run. Tighten the mount, then record again.`,
})

/**
 * After a large slip the fit discards the scans as outliers, and so never feels them. They give themselves
 * away by having the right speed in the wrong direction, which a passer-by does not do for long.
 */
function findLargeTurn(fit: Fit, stepMps: number): { timeS: number; angleRad: number } | null {
  const scans = fit.knots.flatMap(({ timeS, sweep, observation }, k) => {
    const expected = fit.expectedVelocityMps(k)
    const speedMps = vec3.norm(expected)
    const gateMps = inlierGateMps(speedMps, stepMps)
    if (!sweep?.ego || sweep.ego.inliers < 5 || speedMps < 2 * gateMps) return []
    const seen = sweep.ego.velocityMps
    const missMps = vec3.norm(vec3.sub(seen, expected))
    const isTurned =
      (observation?.inliers ?? 0) < 0.75 * sweep.ego.inliers &&
      missMps > gateMps &&
      Math.abs(vec3.norm(seen) - speedMps) < 0.5 * missMps
    return [
      {
        timeS,
        isTurned,
        angleRad: Math.atan2(vec3.norm(vec3.cross(seen, expected)), vec3.dot(seen, expected)),
      },
    ]
  })

  // The stretch in which such scans most outweigh the others.
  let [best, run, from] = [{ score: 0, from: 0, to: 0 }, 0, 0]
  scans.forEach(({ isTurned }, i) => {
    if (run <= 0) [run, from] = [0, i]
    run += isTurned ? 1 : -0.6
    if (run > best.score) best = { score: run, from, to: i + 1 }
  })
  const stretch = scans.slice(best.from, best.to)
  const lastsS = (stretch.at(-1)?.timeS ?? 0) - (stretch[0]?.timeS ?? 0)
  const isAtEdge = Math.min(best.from, scans.length - best.to) < 10
  if (best.score < 12 || lastsS < (isAtEdge ? 1.5 : 5) || stretch.length > 0.9 * scans.length) return null
  const edge = best.from < scans.length - best.to ? stretch.at(-1)! : stretch[0]!
  return {
    timeS: edge.timeS,
    angleRad: median(stretch.filter((scan) => scan.isTurned).map((scan) => scan.angleRad)),
  }
}
