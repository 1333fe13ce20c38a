import { transpose, type Mat3 } from '../math/mat3.ts'
import { cross, norm, normalize, UNIT_AXES, type Vec3 } from '../math/vec3.ts'

/** Its columns are forward, left and up, with forward as near to `ahead` as a level direction can be. */
export function levelFrame(up: Vec3, ahead: Vec3 | null): Mat3 {
  // With nothing ahead, or only the sky, any level direction will do.
  const sides = [ahead ?? up, ...UNIT_AXES].map((direction) => cross(up, direction))
  const left = normalize(sides.find((side) => norm(side) > 0.01) ?? UNIT_AXES[1])
  return transpose([...cross(left, up), ...left, ...up])
}
