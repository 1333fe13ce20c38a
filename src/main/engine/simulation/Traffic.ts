import { column } from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { add, addScaled, dot, norm, normalize, scale, type Vec3 } from '../../../shared/math/vec3.ts'
import type { Pose } from '../../../shared/motion/trajectory.ts'
import type { MovingPoint } from './Passerby.ts'

const CARS = 3
const LANE_M = 3.5
const IN_VIEW_S = 12

interface Car {
  sinceS: number
  aheadM: number
  leftM: number
  /** How much faster than the rig it goes. */
  gainMps: number
}

/** Cars near the radar that go its way at nearly its speed, so that their Doppler is close to zero. */
export class Traffic {
  readonly #random: Random
  readonly #cars: (Car | undefined)[] = Array<undefined>(CARS).fill(undefined)

  constructor(random: Random) {
    this.#random = random
  }

  /** About `count` points in the world. Times must not go back. */
  points(timeS: number, radar: Pose, radarVelocityMps: Vec3, count: number): MovingPoint[] {
    if (norm(radarVelocityMps) < 1) return []
    const random = this.#random
    const ahead = normalize([radarVelocityMps[0], radarVelocityMps[1], 0])
    const left: Vec3 = [-ahead[1], ahead[0], 0]
    const look = column(radar.attitude, 0)
    return this.#cars.flatMap((known, i) => {
      const car = (this.#cars[i] =
        known && timeS < known.sinceS + IN_VIEW_S * (1 + i / CARS)
          ? known
          : {
              sinceS: timeS,
              aheadM: dot(look, ahead) * random.uniform(8, 35),
              leftM: LANE_M * Math.round(random.uniform(-1, 1) + 2 * dot(look, left)),
              gainMps: random.normal(0.6),
            })
      const alongM = car.aheadM + car.gainMps * (timeS - car.sinceS)
      const centre = add(radar.positionM, addScaled(scale(ahead, alongM), left, car.leftM))
      return Array.from({ length: Math.round(count / CARS) }, () => ({
        positionM: add(centre, [random.normal(0.8), random.normal(0.8), random.uniform(-0.3, 0.8)]),
        velocityMps: addScaled(radarVelocityMps, ahead, car.gainMps),
      }))
    })
  }
}
