import { degrees } from '../math/units.ts'
import type { Vec3 } from '../math/vec3.ts'

/** The seven calibrated quantities, in the order of every 7-vector and 7×7 covariance (rad, m, s). */
export const AXES = ['rx', 'ry', 'rz', 'tx', 'ty', 'tz', 'offset'] as const
export type Axis = (typeof AXES)[number]

export const AXIS_NAMES: Record<Axis, string> = {
  rx: 'rotation about x',
  ry: 'rotation about y',
  rz: 'rotation about z',
  tx: 'lever arm x',
  ty: 'lever arm y',
  tz: 'lever arm z',
  offset: 'time offset',
}

/** The axes that share a unit and a tolerance. */
export const ROTATION = [0, 1, 2]
export const LEVER_ARM = [3, 4, 5]
export const TIME_OFFSET = [6]

/** An amount along the axis with this index, as a person would say it. */
export function amountInWords(axis: number, value: number): string {
  const size = Math.abs(value)
  if (axis < 3) return `${degrees(size).toFixed(1)}°`
  return axis < 6 ? `${(size * 100).toFixed(1)} cm` : `${(size * 1000).toFixed(1)} ms`
}

/** "a", "a and b", "a, b and c" */
export const listInWords = (items: readonly string[]): string =>
  [items.slice(0, -1).join(', '), items.at(-1)].filter(Boolean).join(' and ')

export const axesInWords = (axes: readonly number[]): string =>
  listInWords(axes.map((i) => AXIS_NAMES[AXES[i]!]))

/** A radar's top in its own axes: z, or −y if it looks along z as a camera does. */
export const topOf = (look: Vec3): Vec3 => (look[2] === 0 ? [0, 0, 1] : [0, -1, 0])
