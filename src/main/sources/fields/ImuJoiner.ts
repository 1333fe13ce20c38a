import { counted } from '../../../shared/figures.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { ImuSample } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'

interface Reading {
  timeS: number
  value: Vec3
}

/** Accelerations are not drawn across a longer gap. */
const MAX_GAP_S = 0.12
/** Either sensor's readings wait for the other's up to this number. */
const MAX_WAITING = 5000

/** Makes one IMU of a gyro and an accelerometer with their own times and rates. The gyro's times are kept. */
export class ImuJoiner {
  readonly #emit: (sample: ImuSample) => void
  readonly #leaveOut: () => void
  readonly #rates: Reading[] = []
  #forces: Reading[] = []
  #lastS = NaN
  /** Rates that no acceleration came with. At the start and the end that is no fault. */
  #lost = 0
  #hasJoined = false

  constructor(name: string, notes: Notes, emit: (sample: ImuSample) => void) {
    this.#emit = emit
    notes.add('imu-joined', 'info', `The IMU is put together from ${name}, at the gyro's times.`)
    const describe = (count: number) =>
      `Left out ${counted(count, 'gyro sample')} of ${name} with no acceleration at that time. ` +
      'If that is many, check that both are stamped from one clock.'
    this.#leaveOut = () => notes.tally('missing-stamps', 'warning', name, describe, this.#lost)
  }

  pushGyro(timeS: number, value: Vec3): void {
    if (timeS < (this.#rates.at(-1)?.timeS ?? -Infinity) - MAX_GAP_S) this.#release(0)
    this.#rates.push({ timeS, value })
    this.#release(MAX_WAITING)
  }

  pushAccel(timeS: number, value: Vec3): void {
    const stepS = timeS - (this.#forces.at(-1)?.timeS ?? -Infinity)
    if (stepS < -MAX_GAP_S) this.#forces = []
    else if (!(stepS > 0)) return
    if (this.#forces.push({ timeS, value }) > 2 * MAX_WAITING) this.#forces.splice(0, MAX_WAITING)
    this.#release(MAX_WAITING)
  }

  flush(): void {
    this.#release(0)
    if (!this.#hasJoined && this.#lost > 0) this.#leaveOut()
  }

  #release(mayWait: number): void {
    for (let rate = this.#rates[0]; rate; rate = this.#rates[0]) {
      const { timeS, value } = rate
      const stepS = timeS - this.#lastS
      const reachS = stepS > 0 && stepS < MAX_GAP_S ? stepS / 2 : 0
      const isReady = (this.#forces.at(-1)?.timeS ?? -Infinity) >= timeS + reachS
      if (!isReady && this.#rates.length <= mayWait) return
      this.#rates.shift()
      this.#lastS = timeS
      const accelMps2 = this.#forceAt(timeS, reachS)
      if (!accelMps2) {
        this.#lost++
        continue
      }
      if (this.#hasJoined && this.#lost > 0) this.#leaveOut()
      ;[this.#hasJoined, this.#lost] = [true, 0]
      this.#emit({ kind: 'imu', timeS, gyroRadS: value, accelMps2 })
    }
  }

  /** A faster accelerometer is averaged over the gyro's period, so that its vibration does not fold into the motion. */
  #forceAt(timeS: number, reachS: number): Vec3 | undefined {
    const forces = this.#forces
    const stale = forces.findIndex((force) => force.timeS >= timeS - reachS) - 1
    if (stale > 0) forces.splice(0, stale)
    const end = forces.findIndex((force) => force.timeS > timeS + reachS)
    const around = forces.slice(0, end < 0 ? undefined : end + 1)
    const next = around.findIndex((force) => force.timeS >= timeS)
    const [before, after] = [around[next - 1], around[next]]
    if (!after || !before) return after?.timeS === timeS ? after.value : undefined
    const stepS = after.timeS - before.timeS
    if (stepS > MAX_GAP_S) return undefined
    if (stepS > 1.5 * reachS) return between(before, after, timeS)
    let [total, coveredS] = [vec3.ZERO, 0]
    around.slice(1).forEach((later, i) => {
      const earlier = around[i] ?? later
      const [fromS, toS] = [Math.max(earlier.timeS, timeS - reachS), Math.min(later.timeS, timeS + reachS)]
      if (toS <= fromS) return
      total = vec3.addScaled(total, between(earlier, later, (fromS + toS) / 2), toS - fromS)
      coveredS += toS - fromS
    })
    return vec3.scale(total, 1 / coveredS)
  }
}

const between = (a: Reading, b: Reading, timeS: number): Vec3 =>
  vec3.addScaled(a.value, vec3.sub(b.value, a.value), (timeS - a.timeS) / (b.timeS - a.timeS))
