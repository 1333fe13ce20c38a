import type { Platform } from '../../shared/calibration/settings.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import { beam, box, carry, circle, line, placed, type Pose, type Shape } from './shapes.ts'

// The actors of the manoeuvre animation, with x ahead, y left and z up. Sizes serve legibility, not scale.

const SIDES = [1, -1]
const CORNERS = SIDES.flatMap((x) => SIDES.map((y) => [x, y] as const))

const GRIP_M = 0.22
const RIG: Shape[] = [
  ...box('hardware', vec3.ZERO, [0.15, 0.3, 0.19]),
  ...box('radar', [0.09, 0, 0], [0.03, 0.22, 0.14]).map((face) => ({ ...face, layer: 1 })),
  ...SIDES.map((y) =>
    line(
      'hardware',
      0.024,
      [0, 0.15 * y, 0.07],
      [0, GRIP_M * y, 0.07],
      [0, GRIP_M * y, -0.07],
      [0, 0.15 * y, -0.07],
    ),
  ),
  ...beam([0.1, 0, 0], [0.3, 0, 0], 0.45).map((shape) => ({ ...shape, layer: 1 })),
]
const ARM_BONE_M = 0.34

/** The operator from the hips up, leaning after the rig. */
function operator(pose: Pose): Shape[] {
  const [x, y, z] = pose.positionM
  const hips: Vec3 = [-0.5 + 0.1 * x, 0.12 * y, -0.3]
  const neck: Vec3 = [-0.48 + 0.3 * x, 0.35 * y, 0.24 + 0.15 * z]
  const beside = (centre: Vec3, leftM: number, upM = 0): Vec3 => vec3.add(centre, [0, leftM, upM])
  const limb = (layer: number, widthM: number, ...points: Vec3[]): Shape => ({
    ...line('figure', widthM, ...points),
    layer,
    isOutlined: true,
  })
  const arms = SIDES.flatMap((side) => {
    const [shoulder, hand] = [beside(neck, 0.2 * side, -0.02), carry(pose, [0, GRIP_M * side, 0])]
    const reach = vec3.sub(hand, shoulder)
    const bendM = Math.sqrt(Math.max(0, ARM_BONE_M ** 2 - vec3.dot(reach, reach) / 4))
    const elbow = vec3.addScaled(vec3.addScaled(shoulder, reach, 0.5), [0, 0.5 * side, -0.85], bendM)
    // The camera is always on the operator's right.
    return [limb(side > 0 ? -2.5 : -1.5, 0.095, shoulder, elbow, hand), line('edge', 0.095, hand)]
  })
  const chest = [beside(neck, 0.1, -0.06), beside(hips, 0.06), beside(hips, -0.06), beside(neck, -0.1, -0.06)]
  return [limb(-2, 0.22, ...chest, ...chest.slice(0, 1)), limb(-2, 0.21, beside(neck, 0, 0.18)), ...arms]
}

const MULTIROTOR: Shape[] = [
  ...box('hardware', vec3.ZERO, [0.36, 0.22, 0.1]),
  ...box('radar', [0.2, 0, 0], [0.05, 0.17, 0.11]),
  ...CORNERS.flatMap(([x, y]) => {
    const hub: Vec3 = [0.32 * x, 0.32 * y, 0.08]
    const disc = circle(hub, [0.19, 0, 0], [0, 0.19, 0])
    return [
      line('hardware', 0.035, [0.14 * x, 0.1 * y, 0], [hub[0], hub[1], 0.02], hub),
      { colour: 'edge', points: disc, opacity: 0.35 } satisfies Shape,
      line('hardware', 0.012, ...disc),
    ]
  }),
  ...beam([0.23, 0, 0], [0.6, 0, 0], 0.35),
]

const VEHICLE: Shape[] = [
  ...box('hardware', [0, 0, 0.45], [2.2, 1.1, 0.4]),
  ...box('edge', [-0.25, 0, 0.85], [1.1, 0.95, 0.4]).map((face) => ({ ...face, layer: 1 })),
  ...box('radar', [1.15, 0, 0.5], [0.12, 0.55, 0.3]),
  ...CORNERS.map(([x, y]) =>
    line('edge', 0.3, ...circle([0.7 * x, 0.58 * y, 0.26], [0.11, 0, 0], [0, 0, 0.11], 8)),
  ),
  ...beam([1.2, 0, 0.5], [1.7, 0, 0], 0.3),
]

export const ACTORS: Record<Platform, (pose: Pose) => Shape[]> = {
  handheld: (pose) => [...operator(pose), ...placed(pose, RIG)],
  multirotor: (pose) => placed(pose, MULTIROTOR),
  ground: (pose) => placed(pose, VEHICLE),
}
