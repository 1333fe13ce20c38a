import { rigAxes } from '../../shared/calibration/describe.ts'
import type { Mount } from '../../shared/calibration/Mount.ts'
import type { Directions } from '../../shared/calibration/result.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import { AXIS_COLOURS, type Token } from '../display/palette.ts'
import { arrow, beam, box, carry, floorGrid, line, placed, type Pose, type Shape } from './shapes.ts'

export interface PicturedMount {
  mount: Mount
  directions: Directions
}

export interface MountScene {
  shapes: Shape[]
  labels: { text: string; colour: Token; at: Vec3 }[]
}

const triad = (length: number, width: number): Shape[] =>
  AXIS_COLOURS.flatMap((colour, i) =>
    arrow(colour, width, vec3.ZERO, vec3.scale(mat3.column(mat3.IDENTITY, i), length)),
  )

/**
 * The two sensors, stood upright as the mount's description has them. The lever arm is drawn one unit long, so
 * that a hand-held rig and a lorry are equally legible.
 */
export function mountScene({ rotation, translationM }: Mount, directions: Directions): MountScene {
  const { ahead, left, up, front } = rigAxes(directions)
  const imu: Pose = { rotation: [...ahead, ...left, ...up], positionM: vec3.ZERO }
  const lever = vec3.scale(translationM, 1 / Math.max(0.01, vec3.norm(translationM)))
  const radar: Pose = { rotation: mat3.mul(imu.rotation, rotation), positionM: carry(imu, lever) }
  const [x, y, z] = radar.positionM
  const plate = vec3.at(front.map((part) => (part === 0 ? 0.36 : 0.08)))
  return {
    shapes: [
      ...floorGrid([0, 0, -0.06], 0.3, 4),
      ...placed(imu, [...box('hardware', vec3.ZERO, [0.26, 0.26, 0.1]), ...triad(0.75, 0.026)]),
      line('edge', 0.014, vec3.ZERO, [x, y, 0], [x, y, z]),
      line('hardware', 0.022, vec3.ZERO, radar.positionM),
      ...placed(radar, [
        ...box('radar', vec3.ZERO, plate),
        ...triad(0.45, 0.02),
        ...beam(vec3.ZERO, vec3.scale(front, 0.8)),
      ]),
    ],
    labels: [
      ...AXIS_COLOURS.map((colour, i) => ({
        text: 'xyz'.charAt(i),
        colour,
        at: carry(imu, vec3.scale(mat3.column(mat3.IDENTITY, i), 0.87)),
      })),
      { text: 'IMU', colour: 'text', at: [0, 0, z < 0 ? 0.3 : -0.3] },
      { text: 'Radar', colour: 'text', at: [x, y, z + (z < 0 ? -0.6 : 0.6)] },
    ],
  }
}
