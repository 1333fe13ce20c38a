/** A series that never outgrows its capacity: when full it drops every other point, and spaces later ones to match. */
export class History<Point extends { elapsedS: number }> {
  readonly #capacity: number
  #points: Point[] = []
  #spacingS = 0

  constructor(capacity = 600) {
    this.#capacity = capacity
  }

  get points(): readonly Point[] {
    return this.#points
  }

  /** The newest point is always kept, so that a plot reaches the present. */
  add(point: Point): void {
    const [before, last] = [this.#points.at(-2), this.#points.at(-1)]
    if (last && point.elapsedS <= last.elapsedS) return
    if (before && last && last.elapsedS - before.elapsedS < this.#spacingS) this.#points.pop()
    if (this.#points.length >= this.#capacity) {
      this.#points = this.#points.filter((_, i) => i % 2 === 0)
      const spanS = point.elapsedS - (this.#points[0]?.elapsedS ?? 0)
      // A little under the mean, or jitter would skip points that are in fact due.
      this.#spacingS = (0.9 * spanS) / this.#points.length
    }
    this.#points.push(point)
  }
}
