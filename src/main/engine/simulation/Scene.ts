import { Random } from '../math/Random.ts'
import type { Vec3 } from '../math/vec3.ts'

export interface Landmark {
  id: number
  positionM: Vec3
  /** Its echo at 1 m. */
  strengthDb: number
}

/** Fixed reflectors scattered through all space, made cell by cell as the radar comes near. */
export class Scene {
  readonly #cells = new Map<string, Landmark[]>()
  readonly #seed: number
  readonly #reachM: number
  readonly #perCell: number
  #count = 0

  constructor(random: Random, landmarksPerM3: number, reachM: number) {
    this.#seed = random.index(2 ** 31)
    this.#reachM = reachM
    this.#perCell = landmarksPerM3 * reachM ** 3
  }

  /** Cells that between them hold every landmark within reach of a place. */
  around(positionM: Vec3): Landmark[][] {
    const [x, y, z] = positionM.map((value) => Math.floor(value / this.#reachM))
    const cells: Landmark[][] = []
    for (let i = -1; i <= 1; i++)
      for (let j = -1; j <= 1; j++)
        for (let k = -1; k <= 1; k++) cells.push(this.#cell(x! + i, y! + j, z! + k))
    return cells
  }

  #cell(x: number, y: number, z: number): Landmark[] {
    const key = `${x},${y},${z}`
    let cell = this.#cells.get(key)
    if (!cell) {
      const random = new Random(
        [x, y, z].reduce((seed, n) => new Random(seed + n).index(2 ** 31), this.#seed),
      )
      const within = (n: number): number => (n + random.uniform()) * this.#reachM
      cell = Array.from({ length: Math.floor(this.#perCell + random.uniform()) }, () => ({
        id: this.#count++,
        positionM: [within(x), within(y), within(z)],
        strengthDb: 40 + random.normal(5),
      }))
      this.#cells.set(key, cell)
    }
    return cell
  }
}
