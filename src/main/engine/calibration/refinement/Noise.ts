import { clamp } from '../../../../shared/math/statistics.ts'

/** One source of noise, by its sigma. */
export interface NoiseSource {
  start: number
  least: number
  most: number
  /** Sources that the data show only faintly settle slowly, so their steps are lengthened by this. */
  haste?: number
}

/** Keeps a source that the data do not show near where it is. */
const INERTIA = 0.3
const LARGEST_STEP = 12

/**
 * Sigmas that are found by maximum likelihood. Each variance is scaled by how hard the data pull on its source,
 * over how hard they would if it were right (MacKay's fixed point).
 */
export class Noise<Name extends string> {
  /** In the order of the table. */
  variances: readonly number[]
  readonly #names: Name[]
  readonly #sources: NoiseSource[]
  readonly #seen: Float64Array
  readonly #expected: Float64Array

  constructor(table: Record<Name, NoiseSource>) {
    this.#names = Object.keys(table) as Name[]
    this.#sources = Object.values(table)
    this.variances = this.#sources.map(({ start, least, most }) => clamp(start, least, most) ** 2)
    this.#seen = new Float64Array(this.#names.length)
    this.#expected = new Float64Array(this.#names.length)
  }

  sigma(name: Name): number {
    return Math.sqrt(this.variances[this.#names.indexOf(name)]!)
  }

  /** A squared pull and its expectation, each weighed by the source's covariance at a variance of 1. */
  tally(source: number, seen: number, expected: number): void {
    this.#seen[source]! += seen
    this.#expected[source]! += expected
  }

  update(): void {
    this.variances = this.variances.map((variance, i) => {
      const { least, most, haste = 2 } = this.#sources[i]!
      const ratio = (variance * this.#seen[i]! + INERTIA) / (variance * this.#expected[i]! + INERTIA)
      const step = clamp(ratio ** haste, 1 / LARGEST_STEP, LARGEST_STEP) || 1
      return clamp(variance * step, least ** 2, most ** 2)
    })
    this.#seen.fill(0)
    this.#expected.fill(0)
  }
}
