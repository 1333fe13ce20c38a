import * as mat3 from '../../shared/math/mat3.ts'
import type { Mat3 } from '../../shared/math/mat3.ts'
import { range } from '../../shared/math/statistics.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import type { Token } from '../display/palette.ts'

/** A convex polygon, or a line with round ends (a ball, if it has one point). Models are lists of these. */
export interface Shape {
  points: Vec3[]
  colour: Token
  /** Makes it a line this many metres wide. */
  widthM?: number
  opacity?: number
  /** Unlit, like a sign. */
  isFlat?: boolean
  /** Sets a line off from others of its colour behind it. */
  isOutlined?: boolean
  /** Lower layers are painted first, whatever their depth. */
  layer?: number
}

export interface Pose {
  rotation: Mat3
  positionM: Vec3
}

export const carry = ({ rotation, positionM }: Pose, point: Vec3): Vec3 =>
  vec3.add(mat3.apply(rotation, point), positionM)

export const placed = (pose: Pose, shapes: readonly Shape[]): Shape[] =>
  shapes.map((shape) => ({ ...shape, points: shape.points.map((point) => carry(pose, point)) }))

export const line = (colour: Token, widthM: number, ...points: Vec3[]): Shape => ({ colour, widthM, points })

export function box(colour: Token, centre: Vec3, [a, b, c]: Vec3): Shape[] {
  const [x, y, z]: [Vec3, Vec3, Vec3] = [
    [a / 2, 0, 0],
    [0, b / 2, 0],
    [0, 0, c / 2],
  ]
  const sides: [Vec3, Vec3, Vec3][] = [
    [x, y, z],
    [y, z, x],
    [z, x, y],
  ]
  return sides.flatMap(([out, u, v]) =>
    [1, -1].map((side) => {
      const corner = (i: number, j: number) =>
        vec3.addScaled(vec3.addScaled(vec3.addScaled(centre, out, side), u, i), v, j)
      return { colour, points: [corner(1, 1), corner(-1, 1), corner(-1, -1), corner(1, -1)] }
    }),
  )
}

/** Closed: the last point is the first again. `u` and `v` are two radii at a right angle. */
export const circle = (centre: Vec3, u: Vec3, v: Vec3, sides = 24): Vec3[] =>
  range(sides + 1).map((i) => {
    const angle = (2 * Math.PI * i) / sides
    return vec3.addScaled(vec3.addScaled(centre, u, Math.cos(angle)), v, Math.sin(angle))
  })

export function cone(colour: Token, tip: Vec3, base: Vec3, radiusM: number, sides = 12): Shape[] {
  const axis = vec3.normalize(vec3.sub(base, tip))
  const u = vec3.normalize(vec3.cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]))
  const rim = circle(base, vec3.scale(u, radiusM), vec3.scale(vec3.cross(axis, u), radiusM), sides)
  return rim.slice(1).map((point, i) => ({ colour, points: [tip, rim[i] ?? point, point] }))
}

export function arrow(colour: Token, widthM: number, from: Vec3, to: Vec3): Shape[] {
  const neck = vec3.addScaled(to, vec3.normalize(vec3.sub(from, to)), 5 * widthM)
  return [line(colour, widthM, from, neck), ...cone(colour, to, neck, 2 * widthM)]
}

/** What the radar sees: a faint cone with a rim. */
export function beam(from: Vec3, along: Vec3, spread = 0.45): Shape[] {
  const lengthM = vec3.norm(along)
  const mantle = cone('radar', from, vec3.add(from, along), spread * lengthM, 24)
  const rim = mantle.flatMap(({ points }) => points.slice(1))
  return [
    ...mantle.map((face) => ({ ...face, opacity: 0.13 })),
    { ...line('radar', lengthM / 70, ...rim), opacity: 0.8 },
  ]
}

/** A square of level lines about `centre`, fading outward. */
export function floorGrid(centre: Vec3, stepM: number, steps: number): Shape[] {
  const at = (i: number, j: number): Vec3 => vec3.add(centre, [i * stepM, j * stepM, 0])
  const indices = range(2 * steps + 1).map((i) => i - steps)
  return indices.flatMap((i) =>
    indices.slice(1).flatMap((j) => {
      const opacity = 0.5 * (1 - Math.hypot(i, j - 0.5) / steps)
      const pieces = [
        line('edge', stepM / 50, at(i, j - 1), at(i, j)),
        line('edge', stepM / 50, at(j - 1, i), at(j, i)),
      ]
      return opacity > 0 ? pieces.map((piece) => ({ ...piece, opacity, layer: -3 })) : []
    }),
  )
}
