import { Matrix } from 'ml-matrix'
import type { FitPlots } from '../../../shared/calibration/result.ts'
import { clamp, range, sum } from '../../../shared/math/statistics.ts'
import { degrees } from '../../../shared/math/units.ts'
import { dotAt, flatOf } from '../math/flat.ts'
import { inverseOf } from '../math/symmetric.ts'
import { inlierFraction } from './refinement/measured.ts'
import { isLively } from './refinement/pointModel.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import type { Refinement } from './refinement/refine.ts'
import type { Scan } from './refinement/scans.ts'
import { evidenceAlong, joined, type Along } from './refinement/scatter.ts'
import { SIGHT_STRIDE } from './refinement/Sight.ts'
import { informationOf, selector } from './refinement/solve.ts'

const MAX_STRETCHES = 300
const BINS = 61
const BEARING_BIN_DEG = 8
const [PART_S, FEWEST_PARTS, MOST_PARTS] = [4, 4, 12]
/** How far a part's mount may lie from the result where the part itself cannot tell. */
const PART_SIGMAS = [0.3, 0.3, 0.3, 0.5, 0.5, 0.5, 0.2]
const SHORTEST_REST_S = 0.7

export const NO_RESIDUALS: Omit<FitPlots, 'timing'> = {
  residuals: [],
  histogram: { binWidthMps: 0.01, firstCentreMps: 0, counts: [] },
}

export function fitPlots(refinement: Refinement, radar: RadarFit): Omit<FitPlots, 'timing'> {
  const { scans } = radar
  const { startS } = refinement.fit.path.imu.track
  const size = Math.max(1, Math.ceil(scans.length / MAX_STRETCHES))
  const residuals = range(Math.ceil(scans.length / size)).map((i) => {
    const stretch = scans.slice(i * size, (i + 1) * size)
    return {
      timeS: radar.imuTimeS(stretch[0]!) - startS,
      rmsMps: rmsOf(stretch),
      inlierFraction: inlierFraction(stretch),
    }
  })
  const isMoving = radar
    .moments()
    .map((moment) => !moment || isLively(radar.expectedVelocityMps(moment), radar.traits))
  const rests = scans.flatMap((scan, i) => {
    if (isMoving[i] || isMoving[i - 1] === false) return []
    const last = isMoving.includes(true, i) ? scans[isMoving.indexOf(true, i) - 1]! : scans.at(-1)!
    const rest = { startS: radar.imuTimeS(scan) - startS, endS: radar.imuTimeS(last) - startS }
    return rest.endS - rest.startS > SHORTEST_REST_S ? [rest] : []
  })
  return { residuals, ...pointPlots(radar, isMoving), parts: partsOf(refinement, radar), rests }
}

function rmsOf(scans: readonly Scan[]): number {
  const seen = scans.flatMap(({ observation }) => observation ?? [])
  return Math.sqrt(sum(seen.map((o) => o.inliers * o.rmsMps ** 2)) / (sum(seen.map((o) => o.inliers)) || 1))
}

function pointPlots(radar: RadarFit, isMoving: readonly boolean[]): Pick<FitPlots, 'histogram' | 'bearings'> {
  const binWidthMps = Math.max(rmsOf(radar.scans) / 5, 1e-4)
  const counts = Array<number>(BINS).fill(0)
  const cells = [0, 1].map(() => new Map<number, { count: number; total: number; squares: number }>())
  radar.scans.forEach(({ sights, observation }, k) => {
    radar.residualsMps(k).forEach((residual, i) => {
      const bin = Math.round(residual / binWidthMps) + (BINS - 1) / 2
      if (bin >= 0 && bin < BINS) counts[bin]!++
      if (!isMoving[k] || !(Math.abs(residual) < 3 * (observation?.rmsMps ?? 0))) return
      const o = i * SIGHT_STRIDE
      ;[Math.atan2(sights[o + 1]!, sights[o]!), Math.asin(sights[o + 2]!)].forEach((angle, which) => {
        const key = Math.round(degrees(angle) / BEARING_BIN_DEG)
        const cell =
          cells[which]!.get(key) ?? cells[which]!.set(key, { count: 0, total: 0, squares: 0 }).get(key)!
        cell.count++
        cell.total += residual
        cell.squares += residual * residual
      })
    })
  })
  const [azimuth, elevation] = cells.map((byAngle) =>
    [...byAngle]
      .filter(([, { count }]) => count >= 30)
      .sort(([a], [b]) => a - b)
      .map(([key, { count, total, squares }]) => ({
        angleDeg: key * BEARING_BIN_DEG + 0,
        meanMps: total / count,
        sigmaMps: Math.sqrt(squares) / count,
      })),
  )
  return {
    histogram: { binWidthMps, firstCentreMps: (-binWidthMps * (BINS - 1)) / 2, counts },
    bearings: { azimuth: azimuth!, elevation: elevation! },
  }
}

/** Each part holds about the same share of the information. Its band is that of independent errors. */
function partsOf(refinement: Refinement, radar: RadarFit): FitPlots['parts'] {
  const { fit, plain } = refinement
  const stretches = evidenceAlong(refinement, flatOf(selector(fit, radar.placed)))
  const places = fit.layout.placesOf(radar.placed)
  const covariance = flatOf(plain.covariance.selection(places, places))
  const shares = stretches.map(({ information }) =>
    Math.max(0, dotAt(covariance, 0, information, 0, covariance.length)),
  )
  const livelyS =
    (stretches[0]!.endS - stretches[0]!.startS) *
    (sum(shares) ** 2 / sum(shares.map((share) => share * share)) || 0)
  const count = clamp(Math.round(livelyS / PART_S), FEWEST_PARTS, MOST_PARTS)
  let before = 0
  const groups = range(count).map((): Along[] => [])
  stretches.forEach((stretch, i) => {
    groups[clamp(Math.floor((count * (before + shares[i]! / 2)) / sum(shares)) || 0, 0, count - 1)]!.push(
      stretch,
    )
    before += shares[i]!
  })
  const { startS } = fit.path.imu.track
  return groups.flatMap((group) => {
    if (group.length === 0) return []
    const part = joined(group)
    const spread = inverseOf(Matrix.diag(PART_SIGMAS.map((sigma) => sigma ** -2)).add(informationOf(part)))
    const changes = spread
      .mmul(Matrix.columnVector(part.gradient))
      .to1DArray()
      .map((change, i) => change + plain.step[places[i]!]!)
    const sigmas = spread.diag().map(Math.sqrt)
    return Number.isFinite(sum(changes) + sum(sigmas))
      ? [{ startS: part.startS - startS, endS: part.endS - startS, changes, sigmas }]
      : []
  })
}

/** @deprecated Use `fitPlots`. This gives the first radar's. */
export const residualPlots = (refinement: Refinement): Omit<FitPlots, 'timing'> =>
  fitPlots(refinement, refinement.fit.radars[0]!)
