import { apply } from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { add, addScaled, norm, scale, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import type { Pose } from '../../../shared/motion/trajectory.ts'

const CROSSING_S = 5
const WALK_MPS = 1.2
const LIMB_MPS = 0.15

export interface MovingPoint {
  positionM: Vec3
  velocityMps: Vec3
}

/** Someone who crosses the radar's view every so often. Ahead of a fast rig, it is traffic that keeps pace. */
export class Passerby {
  readonly #random: Random
  #startS: number
  #walk: MovingPoint | null = null

  constructor(random: Random) {
    this.#random = random
    this.#startS = random.uniform(1, 6)
  }

  /** Up to `peakCount` points in the world, most of them halfway through a crossing. Times must not go back. */
  points(timeS: number, radar: Pose, radarVelocityMps: Vec3, peakCount: number): MovingPoint[] {
    const random = this.#random
    if (timeS > this.#startS + CROSSING_S) {
      this.#startS = timeS + random.uniform(3, 10)
      this.#walk = null
    }
    const sinceS = timeS - this.#startS
    if (sinceS < 0) return []
    const walk = (this.#walk ??= this.#setOff(radar, radarVelocityMps))
    const centre = addScaled(walk.positionM, walk.velocityMps, sinceS)
    const presence = Math.min(1, 2 * Math.sin((Math.PI * sinceS) / CROSSING_S))
    return Array.from({ length: Math.round(peakCount * presence) }, () => ({
      positionM: add(centre, [random.normal(0.2), random.normal(0.2), random.uniform(-0.8, 0.8)]),
      velocityMps: add(walk.velocityMps, random.normal3(LIMB_MPS)),
    }))
  }

  #setOff(radar: Pose, radarVelocityMps: Vec3): MovingPoint {
    const random = this.#random
    const heading = random.uniform(0.9, 2.2) * (random.index(2) ? 1 : -1)
    const own = apply(radar.attitude, scale([Math.cos(heading), Math.sin(heading), 0], WALK_MPS))
    const middle = add(radar.positionM, apply(radar.attitude, [random.uniform(3, 5), 0, 0]))
    return {
      positionM: addScaled(middle, own, -CROSSING_S / 2),
      velocityMps: add(own, norm(radarVelocityMps) > 2 ? radarVelocityMps : ZERO),
    }
  }
}
