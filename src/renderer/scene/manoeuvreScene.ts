import type { Platform } from '../../shared/calibration/settings.ts'
import { fromRollPitchYaw } from '../../shared/math/rotation.ts'
import { mean, range } from '../../shared/math/statistics.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import type { Demonstration, Direction } from '../../shared/motion/Guidance.ts'
import type { Token } from '../display/palette.ts'
import type { Viewpoint } from './camera.ts'
import { ACTORS } from './models.ts'
import { circle, cone, floorGrid, line, type Pose, type Shape } from './shapes.ts'

const PATH_WIDTH_M: Record<Platform, number> = { handheld: 0.02, multirotor: 0.034, ground: 0.11 }
const FLYING_HEIGHT_M = 0.7
const [X, Y, Z] = vec3.UNIT_AXES
const AXES: Record<Direction, Vec3> = { forward: X, left: Y, up: Z }
/** For a turn about each axis: where the middle of its arc lies, and which way it runs there. */
const TURN_PLANES: Record<Direction, [Vec3, Vec3]> = { forward: [Z, Y], left: [X, Z], up: [X, Y] }

export interface ManoeuvreScene {
  viewpoint: Viewpoint
  /** All that must stay in view. */
  extent: Vec3[]
  /** `lap` runs from 0 to 1. */
  at(lap: number): Shape[]
}

export function manoeuvreScene(platform: Platform, manoeuvre: Demonstration): ManoeuvreScene {
  const actorAt = (lap: number) => {
    const pose = poseAt(manoeuvre, lap)
    return [...ACTORS[platform](pose), ...turnShapes(platform, manoeuvre, pose.positionM)]
  }
  const viewpoint = viewpointFor(platform, manoeuvre)
  const path = pathShapes(platform, manoeuvre)
  const ground = groundShapes(platform, manoeuvre)
  const shadowAt = (lap: number): Shape[] => {
    const [x, y] = poseAt(manoeuvre, lap).positionM
    const points = circle([x, y, -FLYING_HEIGHT_M], [0.35, 0, 0], [0, 0.35, 0])
    // Seen from high above, it would only hide the path.
    return platform === 'multirotor' && viewpoint.elevationDeg < 45
      ? [{ colour: 'edge', opacity: 0.3, layer: -2, points }]
      : []
  }
  const swept = range(9).flatMap((i) => [...actorAt(i / 8), ...shadowAt(i / 8)])
  return {
    viewpoint,
    extent: [...swept, ...path].flatMap(({ points, widthM = 0 }) =>
      points.flatMap((point) => [-0.5, 0.5].map((side) => vec3.addScaled(point, Z, side * widthM))),
    ),
    at: (lap) => [...ground, ...path, ...shadowAt(lap), ...actorAt(lap)],
  }
}

/** From wherever the motion runs across the picture, not into it. */
function viewpointFor(platform: Platform, { along }: Demonstration): Viewpoint {
  if (platform === 'ground') return { azimuthDeg: -38, elevationDeg: 30 }
  const isSideways = along.includes('left')
  const isLevelLoop =
    isSideways && along.includes('forward') && (platform === 'multirotor' || !along.includes('up'))
  if (isLevelLoop)
    return platform === 'multirotor'
      ? { azimuthDeg: -8, elevationDeg: 62 }
      : { azimuthDeg: -24, elevationDeg: 32 }
  if (isSideways) return { azimuthDeg: -14, elevationDeg: along.includes('up') ? 10 : 26 }
  return platform === 'multirotor'
    ? { azimuthDeg: -60, elevationDeg: 24 }
    : { azimuthDeg: -56, elevationDeg: 12 }
}

function poseAt({ frames }: Demonstration, lap: number): Pose {
  const position = lap * (frames.length - 1)
  const [before, after] = [frames[Math.floor(position)], frames[Math.ceil(position)]]
  const between = (key: 'positionM' | 'rollPitchYawRad'): Vec3 =>
    before && after ? vec3.addScaled(before[key], vec3.sub(after[key], before[key]), position % 1) : vec3.ZERO
  return { rotation: fromRollPitchYaw(between('rollPitchYawRad')), positionM: between('positionM') }
}

/** A line to and fro gets a head at each end; a loop or a road gets heads along the way. */
function pathShapes(platform: Platform, { frames, along }: Demonstration): Shape[] {
  const widthM = PATH_WIDTH_M[platform]
  const points = frames.map(({ positionM }) => positionM)
  const [direction] = along
  if (platform !== 'ground' && direction && along.length === 1) {
    const axis = AXES[direction]
    const reachM = Math.max(...points.map((point) => vec3.dot(point, axis))) + 12 * widthM
    return twoHeaded('accent', widthM, [vec3.scale(axis, -reachM), vec3.scale(axis, reachM)], -1)
  }
  const heads = (platform === 'ground' ? [0.33, 0.67, 1] : [0.06, 0.44, 0.56, 0.94]).flatMap((lap) => {
    const i = Math.round(lap * (points.length - 1))
    return head('accent', widthM, points.slice(i - 1, i + 1))
  })
  return [line('accent', widthM, ...points), ...heads].map((shape) => ({ ...shape, isFlat: true, layer: -1 }))
}

/** Where it turns about one axis only, an arc that travels with it shows which. */
function turnShapes(platform: Platform, { about }: Demonstration, positionM: Vec3): Shape[] {
  const [direction] = about
  if (platform === 'ground' || !direction || about.length > 1) return []
  const radiusM = 17 * PATH_WIDTH_M[platform]
  const [middle, across] = TURN_PLANES[direction]
  const arc = range(13).map((i) => {
    const angle = (i - 6) * 0.13
    return vec3.addScaled(
      vec3.addScaled(positionM, middle, radiusM * Math.cos(angle)),
      across,
      radiusM * Math.sin(angle),
    )
  })
  return twoHeaded('text', 0.7 * PATH_WIDTH_M[platform], arc, 2)
}

/** At the last of the points, pointing on. */
function head(colour: Token, widthM: number, points: Vec3[]): Shape[] {
  const [before = vec3.ZERO, end = before] = points.slice(-2)
  return cone(
    colour,
    vec3.addScaled(end, vec3.normalize(vec3.sub(end, before)), 5 * widthM),
    end,
    2.2 * widthM,
  )
}

const twoHeaded = (colour: Token, widthM: number, points: Vec3[], layer: number): Shape[] =>
  [
    line(colour, widthM, ...points),
    ...head(colour, widthM, points),
    ...head(colour, widthM, points.toReversed()),
  ].map((shape) => ({ ...shape, isFlat: true, layer }))

function groundShapes(platform: Platform, { frames }: Demonstration): Shape[] {
  if (platform === 'handheld') return []
  if (platform === 'multirotor') return floorGrid([0, 0, -FLYING_HEIGHT_M], 0.35, 5)
  const points = frames.map(({ positionM }) => positionM)
  const middle: Vec3 = [mean(points.map(([x]) => x)), mean(points.map(([, y]) => y)), 0]
  return [...floorGrid(middle, 1.5, 6), { ...line('figure', 1.7, ...points), opacity: 0.55, layer: -2 }]
}
