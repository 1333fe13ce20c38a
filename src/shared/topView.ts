import { radians } from './math/units.ts'
import type { RadarPlace } from './RadarPlace.ts'

/** The side of the square that a top view is drawn in. Ahead is up. */
export const TOP_VIEW_SIZE = 300
const [BODY_SIZE, FIELD_REACH, SMALLEST_M] = [150, 68, 0.2]

export interface TopView {
  body: { x: number; y: number; width: number; height: number }
  imu: { x: number; y: number }
  /** Those that have a place. `field` is an SVG path, and `tag` is a spot within it for the radar's number. */
  radars: {
    index: number
    x: number
    y: number
    field: string
    tag: { x: number; y: number }
    isLocated: boolean
  }[]
}

/** The shapes of a top view, for the window and the report. The body is just large enough to carry the sensors. */
export function topView(places: readonly (RadarPlace | null | undefined)[]): TopView {
  const known = places.flatMap((place, index) => (place ? { ...place, index } : []))
  const extent = (values: number[]) => {
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)]
    return { middleM: (low + high) / 2, sizeM: high - low }
  }
  const [along, across] = [extent(known.map(({ aheadM }) => aheadM)), extent(known.map(({ leftM }) => leftM))]
  const scale = BODY_SIZE / Math.max(SMALLEST_M, along.sizeM, across.sizeM)
  const round = (value: number) => Math.round(10 * value) / 10
  const centre = TOP_VIEW_SIZE / 2
  const at = (aheadM: number, leftM: number) => ({
    x: round(centre - scale * (leftM - across.middleM)),
    y: round(centre - scale * (aheadM - along.middleM)),
  })
  const [width, height] = [Math.max(56, scale * across.sizeM), Math.max(100, scale * along.sizeM)]
  return {
    body: {
      x: round(centre - width / 2),
      y: round(centre - height / 2),
      width: round(width),
      height: round(height),
    },
    imu: at(0, 0),
    radars: known.map(({ index, aheadM, leftM, headingDeg, fieldDeg, isLocated }) => {
      const { x, y } = at(aheadM, leftM)
      const toward = (turnDeg: number, reach = FIELD_REACH) => {
        const rad = radians(headingDeg + turnDeg)
        return { x: round(x - reach * Math.sin(rad)), y: round(y - reach * Math.cos(rad)) }
      }
      const [from, to] = [toward(fieldDeg / 2), toward(-fieldDeg / 2)]
      const arc = `A${FIELD_REACH} ${FIELD_REACH} 0 ${fieldDeg > 180 ? 1 : 0} 1 ${to.x} ${to.y}`
      const field = `M${x} ${y}L${from.x} ${from.y}${arc}Z`
      return { index, x, y, field, tag: toward(0, 0.6 * FIELD_REACH), isLocated }
    }),
  }
}

/** Such as "looks 45.2° to the left", with a decimal only where that is known. */
export function headingInWords({ headingDeg, headingSigmaDeg }: RadarPlace): string {
  const size = Math.abs(headingDeg).toFixed(headingSigmaDeg < 0.5 ? 1 : 0)
  const about = headingSigmaDeg > 2 ? 'roughly ' : ''
  if (Number(size) % 180 === 0) return `looks ${about}${Number(size) === 0 ? 'ahead' : 'back'}`
  return `looks ${about}${size}° to the ${headingDeg > 0 ? 'left' : 'right'}`
}
