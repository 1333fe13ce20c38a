import { radians } from '../../shared/math/units.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'

export interface Viewpoint {
  /** Where the eye stands, anticlockwise from +x, in a frame with z up. */
  azimuthDeg: number
  elevationDeg: number
}

export interface Size {
  width: number
  height: number
}

/** Orthographic. */
export interface Camera extends Size {
  right: Vec3
  up: Vec3
  toEye: Vec3
  /** Appears in the middle. */
  target: Vec3
  pixelsPerM: number
}

/** The closest camera that shows all of `points`. */
export function cameraFor(
  { azimuthDeg, elevationDeg }: Viewpoint,
  points: readonly Vec3[],
  { width, height }: Size,
): Camera {
  const [azimuth, elevation] = [radians(azimuthDeg), radians(elevationDeg)]
  const right: Vec3 = [-Math.sin(azimuth), Math.cos(azimuth), 0]
  const toEye: Vec3 = [
    Math.cos(azimuth) * Math.cos(elevation),
    Math.sin(azimuth) * Math.cos(elevation),
    Math.sin(elevation),
  ]
  const up = vec3.cross(toEye, right)
  const extent = (direction: Vec3) => {
    const along = points.map((point) => vec3.dot(point, direction))
    const [low, high] = [Math.min(...along), Math.max(...along)]
    return { middle: vec3.scale(direction, (low + high) / 2), spanM: high - low }
  }
  const [across, upward] = [extent(right), extent(up)]
  const pixelsPerM = 0.94 * Math.min(width / across.spanM, height / upward.spanM)
  return { width, height, right, up, toEye, target: vec3.add(across.middle, upward.middle), pixelsPerM }
}

export function project(
  { width, height, right, up, target, pixelsPerM }: Camera,
  point: Vec3,
): [x: number, y: number] {
  const offset = vec3.sub(point, target)
  return [width / 2 + pixelsPerM * vec3.dot(offset, right), height / 2 - pixelsPerM * vec3.dot(offset, up)]
}
