import { range, sum } from '../math/statistics.ts'
import { BEARING_STRIDE } from '../radar/bearings.ts'
import { dopplerResidual } from '../radar/egoVelocity.ts'
import { inlierFraction } from './refinement/measured.ts'
import type { Refinement } from './refinement/refine.ts'
import type { FitPlots } from './result.ts'

const MAX_STRETCHES = 300
const BINS = 61

export const NO_RESIDUALS: Omit<FitPlots, 'timing'> = {
  residuals: [],
  histogram: { binWidthMps: 0.01, firstCentreMps: 0, counts: [] },
}

export function residualPlots({ fit }: Refinement): Omit<FitPlots, 'timing'> {
  const scans = fit.knots.filter(({ sweep }) => sweep)
  const size = Math.ceil(scans.length / MAX_STRETCHES)
  const rmsOf = (some: typeof scans): number => {
    const seen = some.flatMap(({ observation }) => observation ?? [])
    return Math.sqrt(sum(seen.map((o) => o.inliers * o.rmsMps ** 2)) / (sum(seen.map((o) => o.inliers)) || 1))
  }
  const residuals = range(Math.ceil(scans.length / size)).map((i) => {
    const stretch = scans.slice(i * size, (i + 1) * size)
    const timeS = stretch[0]!.timeS + fit.mount.timeOffsetS - fit.imu.track.startS
    return { timeS, rmsMps: rmsOf(stretch), inlierFraction: inlierFraction(stretch) }
  })

  const binWidthMps = Math.max(rmsOf(scans) / 5, 1e-4)
  const counts = Array<number>(BINS).fill(0)
  fit.knots.forEach(({ sweep }, k) => {
    const velocityMps = fit.expectedVelocityMps(k)
    for (let o = 0; sweep && o < sweep.bearings.length; o += BEARING_STRIDE) {
      const bin = Math.round(dopplerResidual(sweep.bearings, o, velocityMps) / binWidthMps) + (BINS - 1) / 2
      if (bin >= 0 && bin < BINS) counts[bin]!++
    }
  })
  return { residuals, histogram: { binWidthMps, firstCentreMps: (-binWidthMps * (BINS - 1)) / 2, counts } }
}
