import { clamp, range } from '../../../../../shared/math/statistics.ts'
import { beliefIn, type Belief, type Block, type Grade } from './Block.ts'

/** A way in which a sensor may be wrong. It is zero in a flawless one. */
export interface Flaw {
  size?: number
  /** The largest step over which the linear model holds. */
  reach: number
  grades: readonly Grade[]
  /** Beyond this size the model has no meaning. */
  limit?: number
}

/** A sensor's flaws, in the order of the table that it is given. */
export class Flaws<Name extends string> implements Block {
  readonly reach: number[] = []
  readonly places = {} as Record<Name, number[]>
  values: readonly number[]
  /** While set, each flaw is taken to be of its best grade. */
  isHeld = false
  readonly #limits: number[]
  readonly #table: [Name, Flaw][]

  constructor(table: Record<Name, Flaw>) {
    this.#table = Object.entries(table) as [Name, Flaw][]
    for (const [name, { size = 1, reach }] of this.#table)
      this.places[name] = range(size).map(() => this.reach.push(reach) - 1)
    this.#limits = this.#table.flatMap(([, { size = 1, limit = Infinity }]) => range(size).map(() => limit))
    this.values = this.reach.map(() => 0)
  }

  /** The flaw's value, or the first of its values. */
  get(name: Name): number {
    return this.values[this.places[name][0]!]!
  }

  set(name: Name, value: number): void {
    this.values = this.values.with(this.places[name][0]!, value)
  }

  beliefs(): Belief[] {
    return this.#table.map(([name, flaw]) => {
      const places = this.places[name]
      const values = places.map((i) => this.values[i]!)
      return beliefIn(
        name,
        this.reach.length,
        places,
        values,
        this.isHeld ? flaw.grades.slice(0, 1).map((best) => ({ ...best, share: 1 })) : flaw.grades,
      )
    })
  }

  move(step: readonly number[]): void {
    this.values = this.values.map((value, i) => clamp(value + step[i]!, -this.#limits[i]!, this.#limits[i]!))
  }

  bookmark(): () => void {
    const { values } = this
    return () => (this.values = values)
  }
}
