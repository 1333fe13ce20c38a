import {
  AmbientLight,
  BufferGeometry,
  CylinderGeometry,
  DirectionalLight,
  DoubleSide,
  Group,
  Mesh,
  MeshLambertMaterial,
  OrthographicCamera,
  Scene,
  Vector3,
  WebGLRenderer,
} from 'three'
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js'
import type { Palette } from '../display/palette.ts'
import type { Camera } from './camera.ts'
import type { Shape } from './shapes.ts'

const EYE_DISTANCE_M = 100
const ROD = new CylinderGeometry(0.5, 0.5, 1, 8, 1, true)
  .rotateX(Math.PI / 2)
  .toNonIndexed()
  .deleteAttribute('uv')

/** Draws shapes with three.js, lit and with true depth. */
export class WebGlPainter {
  readonly #renderer: WebGLRenderer
  readonly #scene = new Scene()
  readonly #model = new Group()
  readonly #eye = new OrthographicCamera()
  readonly #lamp = new DirectionalLight(0xffffff, 1.6)
  /** Kept, since a new material would compile its shader again. */
  readonly #meshes = new Map<string, Mesh<BufferGeometry, MeshLambertMaterial>>()

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.#renderer = new WebGLRenderer({ canvas, context, alpha: true })
    this.#scene.add(this.#model, this.#lamp, new AmbientLight(0xffffff, 1.9))
  }

  paint(shapes: readonly Shape[], camera: Camera, palette: Palette): void {
    for (const mesh of this.#meshes.values()) mesh.visible = false
    const looks = Map.groupBy(shapes, ({ colour, opacity = 1 }) => `${palette[colour]} ${opacity.toFixed(1)}`)
    for (const [look, alike] of looks) {
      const mesh = this.#meshes.get(look) ?? this.#addMesh(look)
      mesh.geometry.dispose()
      mesh.geometry = mergeGeometries(alike.flatMap(geometriesOf))
      mesh.visible = true
    }
    this.#aim(camera)
    this.#renderer.setDrawingBufferSize(camera.width, camera.height, devicePixelRatio)
    this.#renderer.render(this.#scene, this.#eye)
  }

  dispose(): void {
    this.#renderer.dispose()
    // A page may hold only a few contexts, and the collector is slow to free them.
    this.#renderer.forceContextLoss()
  }

  #addMesh(look: string) {
    const [color, opacity] = look.split(' ')
    const isSolid = Number(opacity) === 1
    const material = new MeshLambertMaterial({
      color,
      opacity: Number(opacity),
      transparent: !isSolid,
      depthWrite: isSolid,
      side: DoubleSide,
    })
    const mesh = new Mesh(new BufferGeometry(), material)
    this.#meshes.set(look, mesh)
    this.#model.add(mesh)
    return mesh
  }

  #aim({ width, height, up, toEye, target, pixelsPerM }: Camera): void {
    const [right, top] = [width / 2 / pixelsPerM, height / 2 / pixelsPerM]
    const eye = Object.assign(this.#eye, { left: -right, right, top, bottom: -top, far: 2 * EYE_DISTANCE_M })
    eye.position.set(...target).addScaledVector(new Vector3(...toEye), EYE_DISTANCE_M)
    eye.up.set(...up)
    eye.lookAt(...target)
    eye.updateProjectionMatrix()
    this.#lamp.position.set(...toEye).addScaledVector(eye.up, 1.2)
  }
}

function geometriesOf({ points, widthM }: Shape): BufferGeometry[] {
  const corners = points.map((point) => new Vector3(...point))
  const edges = corners.slice(1).map((to, i) => [corners[i] ?? to, to] as const)
  if (widthM) {
    return edges.map(([from, to]) =>
      ROD.clone()
        .scale(widthM, widthM, from.distanceTo(to))
        .lookAt(to.clone().sub(from))
        .translate(...from.clone().lerp(to, 0.5).toArray()),
    )
  }
  const fan = new BufferGeometry().setFromPoints(
    edges.slice(1).flatMap((edge) => [corners[0] ?? edge[0], ...edge]),
  )
  fan.computeVertexNormals()
  return [fan]
}
