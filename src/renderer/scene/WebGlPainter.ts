// Only for programs that import this path.
import type { Palette } from '../display/palette.ts'
import type { Camera } from './camera.ts'
import { paint } from './paint.ts'
import type { Shape } from './shapes.ts'

/** Shows what `paint` draws on a canvas that has a WebGL context, and so can have no plain one. */
export class WebGlPainter {
  readonly #sheet = document.createElement('canvas')
  readonly #canvas: HTMLCanvasElement
  readonly #gl: WebGL2RenderingContext

  constructor(canvas: HTMLCanvasElement, gl: WebGL2RenderingContext) {
    this.#canvas = canvas
    this.#gl = gl
    // One triangle covers the canvas, and takes each pixel from the sheet.
    const sources = {
      [gl.VERTEX_SHADER]:
        'void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }',
      [gl.FRAGMENT_SHADER]:
        'uniform sampler2D sheet; out lowp vec4 colour; void main() { colour = texelFetch(sheet, ivec2(gl_FragCoord), 0); }',
    }
    const program = gl.createProgram()
    for (const [kind, source] of Object.entries(sources)) {
      const shader = gl.createShader(Number(kind))
      if (!shader) return
      gl.shaderSource(shader, `#version 300 es\n${source}`)
      gl.compileShader(shader)
      gl.attachShader(program, shader)
    }
    gl.linkProgram(program)
    gl.useProgram(program)
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture())
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true)
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true)
  }

  paint(shapes: readonly Shape[], camera: Camera, palette: Palette): void {
    const [gl, sheet] = [this.#gl, this.#sheet]
    paint(sheet, shapes, camera, palette)
    Object.assign(this.#canvas, { width: sheet.width, height: sheet.height })
    gl.viewport(0, 0, sheet.width, sheet.height)
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, sheet)
    gl.drawArrays(gl.TRIANGLES, 0, 3)
  }

  dispose(): void {
    this.#gl.getExtension('WEBGL_lose_context')?.loseContext()
  }
}
