import { rigAxes } from '../../../shared/calibration/describe.ts'
import { mountOf } from '../../../shared/calibration/estimate.ts'
import type { Mount } from '../../../shared/calibration/Mount.ts'
import { fixed } from '../../../shared/figures.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../shared/math/rotation.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { html, type Markup } from './markup.ts'

type Point = readonly [x: number, y: number]
type Placed = Pick<Mount, 'rotation' | 'translationM'>

const [WIDTH, HEIGHT] = [190, 180]
/** In the picture's units: the lever arm, an axis, and the radar's beam. */
const [LEVER, AXIS, BEAM] = [76, 28, 46]
const BEAM_SPREAD = 0.3

/** Three views as on a drawing, with the nominal mount dashed. None where part of the mount is only the prior. */
export function mountPicture({ result, acceptance }: ExportSubject): Markup | false {
  if ([...result.rotation.status, ...result.translation.status].includes('unobservable')) return false
  const mount = mountOf(result)
  const { xyzw, translationM } = acceptance?.nominal ?? {}
  const nominal = xyzw && translationM && { rotation: fromQuaternion(xyzw), translationM }
  const { ahead, left, up, front } = rigAxes(result.directions)
  const right = vec3.scale(left, -1)
  const views = [
    ['From above', right, ahead],
    ['From the right', ahead, up],
    ['From behind', right, up],
  ] as const
  return html`<div class="views">
      ${views.map(([title, across, upward]) => view(title, [across, upward], front, mount, nominal))}
    </div>
    <p class="muted">
      The IMU is the square, and the radar the dot with its beam. Each has its own x, y and z.
      ${nominal && 'The nominal mount is dashed.'}
    </p>`
}

function view(
  title: string,
  [across, upward]: [Vec3, Vec3],
  front: Vec3,
  mount: Placed,
  nominal?: Placed,
): Markup {
  const longestM = Math.max(
    0.02,
    vec3.norm(mount.translationM),
    vec3.norm(nominal?.translationM ?? vec3.ZERO),
  )
  const placeOf = ({ translationM }: Placed) => vec3.scale(translationM, LEVER / longestM)
  const middle = vec3.scale(placeOf(mount), 0.5)
  const flat = (point: Vec3): Point => {
    const offset = vec3.sub(point, middle)
    return [WIDTH / 2 + vec3.dot(offset, across), HEIGHT / 2 - vec3.dot(offset, upward)]
  }
  const at = (point: Vec3) => flat(point).map((value) => fixed(value, 1))
  const path = (kind: string, ...points: Vec3[]) =>
    html`<path class="${kind}" d="M${points.map((point) => at(point).join(' ')).join('L')}" />`

  const triad = (placed: Placed) =>
    vec3.UNIT_AXES.map((unit, i) => {
      const [from, along, name] = [placeOf(placed), mat3.apply(placed.rotation, unit), 'xyz'.charAt(i)]
      // An axis that points at the reader has no length to draw.
      if (Math.hypot(vec3.dot(along, across), vec3.dot(along, upward)) < 0.35) return false
      const [x, y] = at(vec3.addScaled(from, along, AXIS + 8))
      return html`${path(`axis ${name}`, from, vec3.addScaled(from, along, AXIS))}
        <text class="${name}" x="${x}" y="${y}" dy="3" text-anchor="middle">${name}</text>`
    })
  const beam = (kind: string, placed: Placed) => {
    const [from, look] = [placeOf(placed), mat3.apply(placed.rotation, front)]
    const [end, side] = [vec3.addScaled(from, look, BEAM), vec3.cross(look, vec3.cross(across, upward))]
    const edge = (sign: number) => vec3.addScaled(end, vec3.normalize(side), sign * BEAM_SPREAD * BEAM)
    const [x, y] = at(from)
    return html`${path(kind, from, edge(1), edge(-1), from)}<circle
        class="${kind} sensor"
        cx="${x}"
        cy="${y}"
        r="4"
      />`
  }
  const [imuX, imuY] = flat(vec3.ZERO)
  const barM =
    [5, 2, 1].map((n) => n * 10 ** Math.floor(Math.log10(longestM))).find((m) => m <= longestM) ?? longestM
  return html`<figure>
    <h3>${title}</h3>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="The mount, ${title.toLowerCase()}">
      <rect class="grid" fill="none" x="0.5" y="0.5" width="${WIDTH - 1}" height="${HEIGHT - 1}" />
      ${path('frame', vec3.ZERO, placeOf(mount))}
      <rect class="imu" x="${fixed(imuX - 6, 1)}" y="${fixed(imuY - 6, 1)}" width="12" height="12" />
      ${triad({ rotation: mat3.IDENTITY, translationM: vec3.ZERO })} ${beam('area', mount)}
      ${nominal && beam('dashed', nominal)} ${triad(mount)}
      <path class="frame" d="M8 ${HEIGHT - 10}v3h${fixed((LEVER * barM) / longestM, 1)}v-3" />
      <text x="8" y="${HEIGHT - 13}">${fixed(100 * barM, 0)} cm</text>
    </svg>
  </figure>`
}
