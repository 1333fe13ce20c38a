import * as mat3 from '../math/mat3.ts'
import { clamp } from '../math/statistics.ts'
import { degrees } from '../math/units.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { listInWords, topOf } from './axes.ts'
import type { Mount } from './Mount.ts'
import type { Directions } from './result.ts'

export interface MountInWords {
  /** Such as "looks 46° to the right, upside down". */
  rotation: string
  /** Such as "4.7 cm ahead, 4.3 cm to the right and 7.1 cm above the IMU". */
  translation: string
  timeOffset: string
  /** Which of the IMU's axes the words take as ahead and up. */
  frame: string
}

/** The IMU's axes that are taken as the rig's, and the radar's that is taken as its front. By default x ahead, z up. */
export function rigAxes(directions?: Directions): { ahead: Vec3; left: Vec3; up: Vec3; front: Vec3 } {
  const [X, Y, Z] = vec3.UNIT_AXES
  const up = nearestAxis(directions?.upImu ?? Z)
  const ahead = up[0] === 0 ? X : Y
  // Targets all around say nothing about which axis is the front.
  const front = directions && vec3.norm(directions.lookRadar) > 0.5 ? nearestAxis(directions.lookRadar) : X
  return { ahead, left: vec3.cross(up, ahead), up, front }
}

/** The mount as someone standing behind the rig sees it. */
export function describeMount(mount: Mount, directions?: Directions): MountInWords {
  const { ahead, left, up, front } = rigAxes(directions)
  const inRig = (v: Vec3): Vec3 => [vec3.dot(v, ahead), vec3.dot(v, left), vec3.dot(v, up)]
  const top = topOf(front)
  const [x, y, z] = inRig(mount.translationM).map((m) => 100 * m)
  const offsets = [
    sided(x!, ' cm ahead', ' cm behind', 1),
    sided(y!, ' cm to the left', ' cm to the right', 1),
    sided(z!, ' cm up', ' cm down', 1),
  ]
  const place = listInWords(offsets.filter(Boolean))
  return {
    rotation: describeRotation(
      inRig(mat3.apply(mount.rotation, front)),
      inRig(mat3.apply(mount.rotation, top)),
    ),
    translation: place ? `sits ${place} from the IMU` : 'sits at the IMU',
    timeOffset: describeOffset(mount.timeOffsetS),
    frame: `ahead is the IMU's ${axisName(ahead)} axis, up its ${axisName(up)} axis`,
  }
}

function describeRotation(look: Vec3, top: Vec3): string {
  const elevationDeg = degrees(Math.asin(clamp(look[2], -1, 1)))
  if (Math.abs(elevationDeg) > 85) {
    return `looks straight ${elevationDeg > 0 ? 'up' : 'down'}, its top pointing ${heading(top)}`
  }
  const levelLeft = vec3.normalize([-look[1], look[0], 0])
  const rollDeg = degrees(Math.atan2(-vec3.dot(top, levelLeft), vec3.dot(top, vec3.cross(look, levelLeft))))
  const isInverted = Math.abs(rollDeg) > 135
  const leanDeg = isInverted ? rollDeg - 180 * Math.sign(rollDeg) : rollDeg
  const lean = Math.abs(leanDeg) < 3 ? '' : `rolled ${sided(leanDeg, '° clockwise', '° anticlockwise', 0)}`
  const tilt = Math.abs(elevationDeg) < 3 ? '' : sided(elevationDeg, '° up', '° down', 0)
  const stance = listInWords([isInverted ? 'upside down' : '', lean].filter(Boolean)) || 'upright'
  return `looks ${listInWords([heading(look), tilt].filter(Boolean))}, ${stance}`
}

function heading(direction: Vec3): string {
  const azimuthDeg = degrees(Math.atan2(direction[1], direction[0]))
  if (Math.abs(azimuthDeg) > 179.5) return 'straight back'
  return sided(azimuthDeg, '° to the left', '° to the right', 0) || 'straight ahead'
}

function describeOffset(offsetS: number): string {
  const amount =
    Math.abs(offsetS) < 1
      ? sided(1000 * offsetS, ' ms early', ' ms late', 1)
      : sided(offsetS, ' s early', ' s late', 3)
  return amount
    ? `stamps its scans ${amount} by the IMU's clock`
    : "stamps its scans on time by the IMU's clock"
}

/** The size with the words for its sign, or nothing if it rounds to zero. */
function sided(value: number, positive: string, negative: string, digits: number): string {
  const size = Math.abs(value).toFixed(digits)
  return Number(size) === 0 ? '' : size + (value > 0 ? positive : negative)
}

function nearestAxis(direction: Vec3): Vec3 {
  const sizes = direction.map(Math.abs)
  const i = sizes.indexOf(Math.max(...sizes))
  return vec3.scale(vec3.UNIT_AXES[i]!, direction[i]! < 0 ? -1 : 1)
}

function axisName(axis: Vec3): string {
  const i = axis.findIndex((value) => value !== 0)
  return (axis[i]! < 0 ? '−' : '') + 'xyz'[i]!
}
