import type { Mat3 } from '../../../shared/math/mat3.ts'
import type { Covariance } from './Covariance.ts'

/**
 * What errors of one sensor, gyro or accelerometer, have done to the navigation error over some steps: the sum of
 * its three columns b of Γ⁻¹·B₁, and their part of B·Q·Bᵀ/δt.
 *
 * A bias that has walked by a variance w acts in every later step too. With c the covariance so far of the
 * navigation error with that bias, a step adds h·bᵀ + b·hᵀ to the noise, where h = c + (w + q/δt)·b/2, and w·b to c.
 */
export class InputEffect {
  /** Its first entry among the inputs, and the first of the navigation error that it reaches. */
  readonly #first: number
  readonly #rows: number
  /** By columns. */
  readonly #sum = new Float64Array(27)
  readonly #cross = new Float64Array(27)
  readonly #walked = new Float64Array(3)
  /** Σ h·bᵀ, row-major. */
  readonly #half = new Float64Array(81)

  /** The accelerometer does not reach the attitude. */
  constructor(sensor: 'gyro' | 'accel') {
    this.#first = sensor === 'gyro' ? 0 : 3
    this.#rows = 9 - this.#first
  }

  clear(): void {
    this.#sum.fill(0)
    this.#cross.fill(0)
    this.#walked.fill(0)
    this.#half.fill(0)
  }

  /** `B` has the three columns of an `ImuStep`, nine entries apart. */
  // prettier-ignore
  add(B: Float64Array, { noise, durationS: dt }: { noise: Float64Array; durationS: number }): void {
    const sum = this.#sum, cross = this.#cross, half = this.#half, walked = this.#walked
    const first = this.#first, rows = this.#rows
    const wx = walked[0]!, wy = walked[1]!, wz = walked[2]!
    const vx = (wx + noise[first]! / dt) / 2, vy = (wy + noise[first + 1]! / dt) / 2, vz = (wz + noise[first + 2]! / dt) / 2
    // Read once, and written out below: a loop over them spends most of its time checking bounds.
    const x0 = B[0]!, x1 = B[1]!, x2 = B[2]!, x3 = B[3]!, x4 = B[4]!, x5 = B[5]!, x6 = B[6]!, x7 = B[7]!, x8 = B[8]!
    const y0 = B[9]!, y1 = B[10]!, y2 = B[11]!, y3 = B[12]!, y4 = B[13]!, y5 = B[14]!, y6 = B[15]!, y7 = B[16]!, y8 = B[17]!
    const z0 = B[18]!, z1 = B[19]!, z2 = B[20]!, z3 = B[21]!, z4 = B[22]!, z5 = B[23]!, z6 = B[24]!, z7 = B[25]!, z8 = B[26]!
    for (let i = 0; i < rows; i++) {
      const bx = B[i]!, by = B[9 + i]!, bz = B[18 + i]!
      const cx = cross[i]!, cy = cross[9 + i]!, cz = cross[18 + i]!
      const hx = cx + vx * bx, hy = cy + vy * by, hz = cz + vz * bz
      const o = 9 * i
      half[o]! += hx * x0 + hy * y0 + hz * z0
      half[o + 1]! += hx * x1 + hy * y1 + hz * z1
      half[o + 2]! += hx * x2 + hy * y2 + hz * z2
      half[o + 3]! += hx * x3 + hy * y3 + hz * z3
      half[o + 4]! += hx * x4 + hy * y4 + hz * z4
      half[o + 5]! += hx * x5 + hy * y5 + hz * z5
      if (rows > 6) {
        half[o + 6]! += hx * x6 + hy * y6 + hz * z6
        half[o + 7]! += hx * x7 + hy * y7 + hz * z7
        half[o + 8]! += hx * x8 + hy * y8 + hz * z8
      }
      cross[i] = cx + wx * bx; cross[9 + i] = cy + wy * by; cross[18 + i] = cz + wz * bz
      sum[i]! += bx; sum[9 + i]! += by; sum[18 + i]! += bz
    }
    for (let axis = 0; axis < 3; axis++) walked[axis]! += noise[6 + first + axis]! * dt
  }

  /** Of the summed columns; `part` counts from the first that this sensor reaches. */
  block(part: number): Mat3 {
    const B = this.#sum
    const o = 3 * part
    return [
      B[o]!,
      B[o + 9]!,
      B[o + 18]!,
      B[o + 1]!,
      B[o + 10]!,
      B[o + 19]!,
      B[o + 2]!,
      B[o + 11]!,
      B[o + 20]!,
    ]
  }

  /** To a matrix whose entries are the navigation error's nine and then the biases'. */
  addNoiseTo({ values, size }: Covariance): void {
    const first = this.#first
    const rows = this.#rows
    const half = this.#half
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < rows; j++)
        values[(first + i) * size + first + j]! += half[9 * i + j]! + half[9 * j + i]!
    }
    for (let axis = 0; axis < 3; axis++) {
      const bias = 9 + first + axis
      for (let i = 0; i < rows; i++)
        values[(first + i) * size + bias] = values[bias * size + first + i] = this.#cross[9 * axis + i]!
      values[bias * size + bias] = this.#walked[axis]!
    }
  }
}
