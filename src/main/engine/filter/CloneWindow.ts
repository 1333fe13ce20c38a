import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import * as blocks from '../lie/blocks.ts'
import * as se3 from '../lie/se3.ts'
import type { Pose } from '../lie/se3.ts'
import type { Matcher, RadarPoint } from '../radar/matching/Matcher.ts'
import { strongestPoints } from '../radar/matching/radarPoints.ts'
import type { RadarScan } from '../samples.ts'
import type { Filter } from './Filter.ts'
import type { ImuInstant } from './ImuQueue.ts'
import { rowsOf } from './jacobianRows.ts'
import { MatchedRanges } from './MatchedRanges.ts'
import type { PointNoise } from './pointNoise.ts'
import { radarPose, radarVelocity, scaleTwist } from './system.ts'
import type { FilterNoise } from './tracking.ts'

export interface WindowOptions {
  clones: number
  match: Matcher
  noise: FilterNoise
  pointNoise: PointNoise
}

/** The radar's pose when a scan was taken, and the derivatives of its error (as a world twist). */
interface ScanPose {
  pose: Pose
  byState: blocks.Blocks
  byOffset: vec3.Vec3[]
}

/**
 * The multi-state constraint: a sliding window of the radar's past poses, each with the points seen from it.
 *
 * A scan is matched with the oldest clone, which gives the longest baseline, and that clone then leaves. Points
 * that were matched are not kept with the new clone, so no measured range enters two updates.
 */
export class CloneWindow {
  readonly #filter: Filter
  readonly #options: WindowOptions
  /** One for each of the filter's clones. */
  readonly #views: { timeS: number; points: RadarPoint[] }[] = []

  constructor(filter: Filter, options: WindowOptions) {
    this.#filter = filter
    this.#options = options
  }

  /** Takes the chosen points of a scan, with the filter at `timeS`. Returns how many matches were used. */
  update(scan: RadarScan, chosen: readonly number[], imu: ImuInstant, timeS: number): number {
    const filter = this.#filter
    const scanPose = (): ScanPose => this.#scanPose(imu, scan.timeS + filter.timeOffsetS - timeS)
    const points = strongestPoints(scan.points, chosen)
    const used =
      this.#views.length < this.#options.clones ? [] : this.#constrain(scanPose(), points, scan.timeS)

    const { pose, byState, byOffset } = scanPose()
    const toClone = filter.model.poseFromTwist(pose)
    filter.addClone(pose, rowsOf(blocks.mul(toClone, byState), ...blocks.apply(toClone, byOffset)))
    this.#views.push({ timeS: scan.timeS, points: points.filter((_, i) => !used.includes(i)) })
    return used.length
  }

  clear(): void {
    while (this.#views.shift()) this.#filter.dropOldestClone()
  }

  /** Updates against the oldest clone and drops it. Returns the places of the points used. */
  #constrain(now: ScanPose, present: RadarPoint[], timeS: number): number[] {
    const filter = this.#filter
    const { match, noise, pointNoise } = this.#options
    const view = this.#views.shift()!
    const clone = filter.clones[0]!
    // How the error of this pose, less the clone's, turns and shifts the radar in its own axes.
    const toRadar = se3.adjoint(se3.inverse(now.pose))
    const byClone = blocks.toRows(blocks.scale(blocks.mul(toRadar, filter.model.poseToTwist(clone)), -1))
    const rows = rowsOf(blocks.mul(toRadar, now.byState), ...blocks.apply(toRadar, now.byOffset)).map(
      (core, i) => core.concat(byClone[i]!),
    )
    const turn = mat3.at(filter.covariance.project(rows.slice(0, 3)))
    const shift = {
      mean: vec3.ZERO,
      covariance: mat3.at(filter.covariance.project(rows.slice(3))),
      rows: rows.slice(3),
    }

    const matches = match(
      { past: view.points, present, elapsedS: timeS - view.timeS },
      {
        pastToPresent: se3.mul(se3.inverse(now.pose), clone),
        shiftVariance: mat3.trace(shift.covariance) / 3,
        turnVariance: mat3.trace(turn) / 3,
        noise,
      },
    )
    const pairs = matches.map((m) => [view.points[m.past]!.positionM, present[m.present]!.positionM] as const)
    const ranges = new MatchedRanges(pairs, now.pose, clone, pointNoise)
    const { inliers } = ranges.gate(shift)
    if (inliers.length > 0) filter.updateRanges(shift, ranges, inliers)
    filter.dropOldestClone()
    return inliers.map((i) => matches[i]!.present)
  }

  /** Each update moves the time offset, so that the scan comes to lie `leadS` from the filter's time. */
  #scanPose({ gyro }: ImuInstant, leadS: number): ScanPose {
    const { state, model } = this.#filter
    const twist = [
      mat3.applyTransposed(state.L.R, vec3.sub(gyro, state.b[0])),
      radarVelocity(state, gyro),
    ] as const
    const pose = se3.mul(radarPose(state), se3.exp(scaleTwist(twist, leadS)))
    return { pose, byState: model.radarPoseMatrix(state), byOffset: blocks.apply(se3.adjoint(pose), twist) }
  }
}
