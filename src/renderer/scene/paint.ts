import { mean } from '../../shared/math/statistics.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Palette } from '../display/palette.ts'
import { project, type Camera } from './camera.ts'
import type { Shape } from './shapes.ts'

const LIGHT = vec3.normalize([0.45, 0.15, 0.9])
const DEEPEST_SHADE = 0.3
const OUTLINE_PX = 4

/** Draws shapes on a plain 2D canvas, from back to front. */
export function paint(
  canvas: HTMLCanvasElement,
  shapes: readonly Shape[],
  camera: Camera,
  palette: Palette,
): void {
  const [width, height] = [
    Math.round(camera.width * devicePixelRatio),
    Math.round(camera.height * devicePixelRatio),
  ]
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
  const context = canvas.getContext('2d')
  if (!context) return
  context.reset()
  context.scale(devicePixelRatio, devicePixelRatio)
  context.lineCap = context.lineJoin = 'round'

  const ordered = shapes
    .map((shape) => ({ shape, nearness: mean(shape.points.map((point) => vec3.dot(point, camera.toEye))) }))
    .sort((a, b) => (a.shape.layer ?? 0) - (b.shape.layer ?? 0) || a.nearness - b.nearness)
  for (const { points, colour, widthM, opacity = 1, isFlat, isOutlined } of ordered.map(
    ({ shape }) => shape,
  )) {
    const stroke = (style: string, widthPx: number) =>
      Object.assign(context, { strokeStyle: style, lineWidth: widthPx }).stroke()
    context.beginPath()

    for (const [x, y] of points.map((point) => project(camera, point))) {
      context.lineTo(x, y)
      // A ball is a very short line; one of no length would not be drawn.
      if (points.length === 1) context.lineTo(x + 0.1, y)
    }
    context.globalAlpha = opacity
    if (widthM) {
      if (isOutlined) stroke(palette.panel, widthM * camera.pixelsPerM + OUTLINE_PX)
      stroke(palette[colour], Math.max(1, widthM * camera.pixelsPerM))
      continue
    }
    context.fillStyle = palette[colour]
    context.fill()
    // Its edge closes the seams between neighbouring faces.
    if (isFlat) stroke(palette[colour], 1)
    if (isFlat || opacity < 1) continue
    const [a = vec3.ZERO, b = a, c = a] = points
    const normal = vec3.normalize(vec3.cross(vec3.sub(b, a), vec3.sub(c, a)))
    context.fillStyle = `rgb(0 0 0 / ${DEEPEST_SHADE * (1 - Math.abs(vec3.dot(normal, LIGHT)))})`
    context.fill()
  }
}
