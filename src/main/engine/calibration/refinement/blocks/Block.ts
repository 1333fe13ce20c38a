/** One of the sizes that a quantity may have, as a sigma, and how common that size is taken to be. */
export interface Grade {
  sigma: number
  share: number
}

/** What is believed of some directions in a block before the data are seen. They are all of one grade. */
export interface Belief {
  name: string
  /** One row for each direction, over the block's parameters. */
  rows: number[][]
  /** How far the block now lies from what is expected, along each. */
  values: number[]
  grades: readonly Grade[]
}

/** Parameters that belong together, and that all knots share. */
export interface Block {
  /** For each parameter, the largest step over which the linear model holds. */
  readonly reach: readonly number[]
  beliefs(): Belief[]
  move(step: readonly number[]): void
  /** Returns a function that brings the block back to where it is now. */
  bookmark(): () => void
}

/** From pairs of a sigma and its share. */
export const grades = (...pairs: (readonly [number, number])[]): Grade[] =>
  pairs.map(([sigma, share]) => ({ sigma, share }))

/** A belief about some of a block's parameters, each for itself. */
export const beliefIn = (
  name: string,
  size: number,
  places: readonly number[],
  values: number[],
  graded: readonly Grade[],
): Belief => ({
  name,
  rows: places.map((place) => Array.from({ length: size }, (_, i) => Number(i === place))),
  values,
  grades: graded,
})

/** Gives each block that is solved for its place among all the parameters. */
export class Layout {
  readonly blocks: readonly Block[]
  readonly reach: readonly number[]
  readonly #places = new Map<Block, number[]>()

  constructor(blocks: readonly Block[]) {
    this.blocks = blocks
    this.reach = blocks.flatMap(({ reach }) => reach)
    let next = 0
    for (const block of blocks)
      this.#places.set(
        block,
        block.reach.map(() => next++),
      )
  }

  get size(): number {
    return this.reach.length
  }

  /** −1 for each parameter of a block that is held. */
  placesOf(block: Block): number[] {
    return this.#places.get(block) ?? block.reach.map(() => -1)
  }

  move(step: readonly number[]): void {
    for (const block of this.blocks) block.move(this.placesOf(block).map((place) => step[place]!))
  }
}
