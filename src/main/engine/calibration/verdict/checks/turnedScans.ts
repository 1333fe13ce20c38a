import { amountInWords } from '../../../../../shared/calibration/axes.ts'
import { median } from '../../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { inlierGateMps } from '../../../radar/egoVelocity.ts'
import type { Check } from '../Check.ts'
import { lostShare } from './misfit.ts'
import { slipped } from './shift.ts'

/** A stretch of such scans counts if it outweighs the others by so many, and lasts so long: less at an end of the run. */
const [LEAST_SCANS, LEAST_S, LEAST_AT_END_S] = [12, 5, 1.5]

/**
 * After a large slip the fit discards the scans as outliers, and so never feels them. They give themselves
 * away by having the right speed in the wrong direction, which a passer-by does not do for long.
 */
export const turnedScans: Check = {
  name: 'turned-scans',
  run({ radar, refinement }, view) {
    if (view.name !== 'mount') return {}
    const scans = radar.moments().flatMap((moment, i) => {
      const scan = radar.scans[i]!
      const { ego } = scan.sweep
      if (!moment || !ego || ego.inliers < 5) return []
      const [seen, expected] = [ego.velocityMps, radar.expectedVelocityMps(moment)]
      const speedMps = vec3.norm(expected)
      const gateMps = inlierGateMps(speedMps, radar.traits.dopplerStepMps)
      if (speedMps < 2 * gateMps) return []
      const missMps = vec3.norm(vec3.sub(seen, expected))
      const isTurned =
        lostShare(scan) > 0.25 && missMps > gateMps && Math.abs(vec3.norm(seen) - speedMps) < 0.5 * missMps
      const angleRad = Math.atan2(vec3.norm(vec3.cross(seen, expected)), vec3.dot(seen, expected))
      return [{ timeS: moment.probe.timeS, isTurned, angleRad }]
    })

    let [best, run, from] = [{ score: 0, from: 0, to: 0 }, 0, 0]
    scans.forEach(({ isTurned }, i) => {
      if (run <= 0) [run, from] = [0, i]
      run += isTurned ? 1 : -0.6
      if (run > best.score) best = { score: run, from, to: i + 1 }
    })
    const stretch = scans.slice(best.from, best.to)
    const lastsS = (stretch.at(-1)?.timeS ?? 0) - (stretch[0]?.timeS ?? 0)
    const isAtEnd = Math.min(best.from, scans.length - best.to) < 10
    // If nearly all scans are turned, it is the fit that is wrong.
    if (
      best.score < LEAST_SCANS ||
      lastsS < (isAtEnd ? LEAST_AT_END_S : LEAST_S) ||
      stretch.length > 0.9 * scans.length
    )
      return {}
    const edge = best.from < scans.length - best.to ? stretch.at(-1)! : stretch[0]!
    const angleRad = median(stretch.filter((scan) => scan.isTurned).map((scan) => scan.angleRad))
    return slipped(
      `turned by ${amountInWords(0, angleRad)} or more`,
      edge.timeS - refinement.fit.path.imu.track.startS,
    )
  },
}
