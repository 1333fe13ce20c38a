import { normalize, type Vec3 } from './vec3.ts'

/** Seeded random numbers: a Weyl sequence through a 32-bit mixing function. */
export class Random {
  #state: number

  constructor(seed: number) {
    // Mixed, so that neighbouring seeds start far apart in the sequence.
    this.#state = mix(mix(seed | 0) + Math.floor(seed / 2 ** 32) + 1)
  }

  /** Uniform in [low, high). */
  uniform(low = 0, high = 1): number {
    this.#state = (this.#state + 0x9e3779b9) | 0
    return low + (high - low) * ((mix(this.#state) >>> 0) / 2 ** 32)
  }

  /** A whole number from 0 to count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform(0, count))
  }

  normal(sigma = 1): number {
    return sigma * Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI))
  }

  normal3(sigma = 1): Vec3 {
    return [this.normal(sigma), this.normal(sigma), this.normal(sigma)]
  }

  direction(): Vec3 {
    return normalize(this.normal3())
  }

  /** An independent stream, so that drawing more from one part does not change another. */
  fork(): Random {
    return new Random(this.index(2 ** 32))
  }
}

function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35)
  return b ^ (b >>> 16)
}
