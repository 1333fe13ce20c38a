import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { fromQuaternion, toQuaternion } from '../../../shared/math/rotation.ts'
import { difference } from '../../../shared/math/so3.ts'
import { at, norm, type Vec3 } from '../../../shared/math/vec3.ts'
import { UserError } from '../../../shared/UserError.ts'

const NUMBER = /^[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?$/i
/** Enough for values rounded to two decimals. */
const ROUNDING = 0.02

/** A value in a calibration file that knows its place, so that every complaint names the key. Keys ignore case. */
export class Entry {
  readonly #value: unknown
  readonly #file: string
  readonly path: string

  constructor(value: unknown, file: string, path = '') {
    this.#value = value
    this.#file = file
    this.path = path
  }

  get exists(): boolean {
    return this.#value !== undefined && this.#value !== null && this.#value !== ''
  }

  get isList(): boolean {
    return Array.isArray(this.#value)
  }

  get text(): string {
    return typeof this.#value === 'string' ? this.#value.trim() : ''
  }

  /** The values of a mapping or a list, with their keys. */
  get children(): [key: string, entry: Entry][] {
    if (typeof this.#value !== 'object' || this.#value === null) return []
    return Object.entries(this.#value).map(([key, value]) => [key, this.#child(key, value)])
  }

  get(key: string): Entry {
    const [first, second] = this.children.filter(([name]) => name.trim().toLowerCase() === key.toLowerCase())
    if (second) second[1].refuse('stands twice. Remove one')
    return first?.[1] ?? this.#child(key, undefined)
  }

  has(key: string): boolean {
    return this.get(key).exists
  }

  refuse(problem: string): never {
    throw new UserError(`${this.#file}: ${this.path || 'the file'} ${problem}.`)
  }

  number(): number {
    if (!this.exists) this.refuse('is missing. Add it, or check that the file is complete')
    // No value here runs into the thousands in a way that people group, so a comma is a decimal comma.
    const text = this.text.replace(/[−–]/g, '-')
    const value = NUMBER.test(text) ? Number(text.replace(',', '.')) : NaN
    if (Number.isFinite(value)) return value
    return this.refuse(
      `is not a number${text && ` ("${text.slice(0, 40)}")`}. Write it plainly, such as 0.25`,
    )
  }

  /** From a list, flat or in rows, or from an OpenCV matrix. */
  numbers(count: number): number[] {
    if (this.has('data')) return this.get('data').numbers(count)
    if (!this.exists) return [this.number()]
    const cells = (entry: Entry): Entry[] =>
      entry.isList ? entry.children.flatMap(([, child]) => cells(child)) : [entry]
    const found = cells(this)
    if (found.length === count) return found.map((cell) => cell.number())
    return this.refuse(
      `must be a list of ${count} numbers, but holds ${found.length}. Use decimal points, with commas between values`,
    )
  }

  /** Of the keys that are `prefix` and each of `suffixes`. */
  named(prefix: string, suffixes: Iterable<string>): number[] {
    return Array.from(suffixes, (suffix) => this.get(prefix + suffix).number())
  }

  vec3(): Vec3 {
    return at(this.numbers(3))
  }

  quaternion(xyzw: readonly number[]): Mat3 {
    const length = Math.hypot(...xyzw)
    if (Math.abs(length - 1) > ROUNDING) {
      this.refuse(`holds a quaternion of length ${length.toPrecision(3)}, not 1. Check its four values`)
    }
    return fromQuaternion([...at(xyzw), xyzw[3] ?? 0])
  }

  matrix(rows: readonly number[]): Mat3 {
    const rotation = fromQuaternion(toQuaternion(mat3.at(rows)))
    if (rotation.every((value, i) => Math.abs(value - (rows[i] ?? 0)) <= ROUNDING)) return rotation
    return this.refuse('is not a rotation: its rows must be perpendicular, of length 1 and right-handed')
  }

  /** Where a file states one rotation twice, an edit to one of them must not go unnoticed. */
  requireSame(rotation: Mat3, other: Mat3): void {
    if (norm(difference(rotation, other)) < ROUNDING / 4) return
    this.refuse('disagrees with the other forms of the rotation. Keep the right one and remove the rest')
  }

  #child(key: string, value: unknown): Entry {
    return new Entry(value, this.#file, this.path ? `${this.path}.${key}` : key)
  }
}
