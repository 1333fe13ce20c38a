import { Random } from '../../../shared/math/Random.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'

export interface Landmark {
  id: number
  positionM: Vec3
  /** Its echo at 1 m. */
  strengthDb: number
}

/** The ground, and how far above it things stand. */
export interface Ground {
  heightM: (xM: number, yM: number) => number
  tallestM: number
}

/** Fixed reflectors, on the ground or else through all space, made cell by cell as the radar comes near. */
export class Scene {
  readonly #cells = new Map<string, Landmark[]>()
  readonly #seed: number
  readonly #reachM: number
  readonly #perCell: number
  readonly #ground: Ground | null
  #count = 0

  /** A cell is a cube, or on the ground a square, with sides of `reachM`. */
  constructor(random: Random, landmarksPerM3: number, reachM: number, ground: Ground | null = null) {
    this.#seed = random.index(2 ** 31)
    this.#reachM = reachM
    this.#perCell = landmarksPerM3 * reachM ** 2 * (ground?.tallestM ?? reachM)
    this.#ground = ground
  }

  /** Cells that between them hold every landmark within reach of a place. */
  around(positionM: Vec3): Landmark[][] {
    const [x, y, z] = positionM.map((value) => Math.floor(value / this.#reachM))
    const cells: Landmark[][] = []
    for (let i = -1; i <= 1; i++)
      for (let j = -1; j <= 1; j++)
        for (const layer of this.#ground ? [0] : [z! - 1, z!, z! + 1])
          cells.push(this.#cell(x! + i, y! + j, layer))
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
      const place = (xM: number, yM: number): Vec3 => [
        xM,
        yM,
        this.#ground ? this.#ground.heightM(xM, yM) + random.uniform(0, this.#ground.tallestM) : within(z),
      ]
      cell = Array.from({ length: Math.floor(this.#perCell + random.uniform()) }, () => ({
        id: this.#count++,
        positionM: place(within(x), within(y)),
        strengthDb: 40 + random.normal(5),
      }))
      this.#cells.set(key, cell)
    }
    return cell
  }
}
