import { median } from '../../../shared/math/statistics.ts'
import { degrees, radians } from '../../../shared/math/units.ts'
import type { AngleUnit } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import type { RadarLayout } from './radarLayout.ts'

/** If this many points in this many scans all lie within the range of radians, they are not degrees. */
const ENOUGH = { points: 200, scans: 10 }
const MAX_HELD_SCANS = 2000
/** No radar's usual target lies this far above its axis, so such elevations are counted from the zenith. */
const ZENITH = { points: 20, from: radians(55), to: radians(125) }
/** Azimuths that gather further than this from 0 have another zero. */
const ASIDE = radians(70)

const elevationsOf = (scans: RadarScan[]): number[] =>
  scans.flatMap(({ points }) => [...points.filter((_, i) => i % POINT_STRIDE === 2)])

function exceedsRadians({ points }: RadarScan): boolean {
  const limits = [Infinity, 2 * Math.PI + 0.01, Math.PI + 0.01]
  return points.some((value, i) => Math.abs(value) > (limits[i % POINT_STRIDE] ?? Infinity))
}

function toCartesian({ points }: RadarScan, toRadians: number, isFromZenith: boolean): void {
  for (let i = 0; i < points.length; i += POINT_STRIDE) {
    const range = points[i] ?? 0
    const azimuth = (points[i + 1] ?? 0) * toRadians
    const recorded = (points[i + 2] ?? 0) * toRadians
    const elevation = isFromZenith ? Math.PI / 2 - recorded : recorded
    points[i] = range * Math.cos(elevation) * Math.cos(azimuth)
    points[i + 1] = range * Math.cos(elevation) * Math.sin(azimuth)
    points[i + 2] = range * Math.sin(elevation)
  }
}

/**
 * The last step for scans from `readPoints`: turns range and angles into x, y, z. Message types are not to be
 * trusted on the angles' unit and zero, so the first scans are held back until their values show these.
 */
export class ScanFinisher {
  readonly #name: string
  readonly #notes: Notes
  readonly #emit: (scan: RadarScan) => void
  readonly #chosen: AngleUnit | undefined
  #unit: AngleUnit | undefined
  #held: RadarScan[] = []
  #heldPoints = 0
  #isFromZenith: boolean | undefined
  /** Sums over the azimuths. */
  readonly #look = { cos: 0, sin: 0, count: 0 }

  constructor(name: string, unit: AngleUnit | undefined, notes: Notes, emit: (scan: RadarScan) => void) {
    this.#name = name
    this.#chosen = this.#unit = unit
    this.#notes = notes
    this.#emit = emit
  }

  push(scan: RadarScan, layout: RadarLayout | undefined): void {
    const spherical = layout?.spherical
    if (layout && !layout.values[2]) {
      const role = spherical ? 'elevation' : 'z'
      const remedy = `If it has one by another name, give that with --radar-fields ${role}=NAME.`
      this.#notes.add('no-elevation', 'info', `${this.#name} has no ${role} field, so 0 is taken. ${remedy}`)
    }
    if (spherical) this.#hold(scan, spherical.unitStated)
    else this.#emit(scan)
  }

  #hold(scan: RadarScan, isUnitStated: boolean): void {
    if (isUnitStated) this.#unit = 'rad'
    else if (!this.#chosen && exceedsRadians(scan) && this.#unit !== 'deg') {
      if (this.#unit) {
        throw new UserError(
          `The angles in ${this.#name} looked like radians at first, but later ones are too large for that. ` +
            'State their unit with --angle-unit deg or --angle-unit rad.',
        )
      }
      this.#infer('deg')
    }
    this.#held.push(scan)
    this.#heldPoints += pointCount(scan)
    const isFull = this.#held.length >= MAX_HELD_SCANS
    if (!this.#unit && (isFull || (this.#heldPoints >= ENOUGH.points && this.#held.length >= ENOUGH.scans)))
      this.#infer('rad')
    this.#release(isFull)
  }

  flush(): void {
    if (!this.#unit && this.#held.length > 0) this.#infer('rad')
    this.#release(true)
    this.#judgeAzimuths()
  }

  #infer(unit: AngleUnit): void {
    this.#unit = unit
    this.#notes.add(
      'angle-units',
      'info',
      `The angles in ${this.#name} were read as ${unit === 'deg' ? 'degrees' : 'radians'}, going by their ` +
        'size, with azimuth to the left of x and elevation upward. If the unit is wrong, set --angle-unit.',
    )
  }

  #release(isLast: boolean): void {
    if (!this.#unit) return
    const toRadians = this.#unit === 'deg' ? radians(1) : 1
    this.#isFromZenith ??= this.#judgeZero(toRadians, isLast)
    if (this.#isFromZenith === undefined) return
    for (const scan of this.#held.splice(0)) {
      this.#watchAzimuths(scan, toRadians)
      toCartesian(scan, toRadians, this.#isFromZenith)
      this.#emit(scan)
    }
  }

  /** Whether elevation is from the zenith; undefined while too few points show it. */
  #judgeZero(toRadians: number, isLast: boolean): boolean | undefined {
    const elevations = elevationsOf(this.#held).map((angle) => angle * toRadians)
    if (elevations.some((angle) => angle <= 0 || angle > Math.PI + 0.01)) return false
    if (elevations.length < ZENITH.points) return isLast ? false : undefined
    if (median(elevations) < ZENITH.from || median(elevations) > ZENITH.to) return false
    const message =
      `The elevations in ${this.#name} gather around 90°, so they were taken as angles from the zenith, with 90° ` +
      'level. Convert them in the same way wherever you use this calibration.'
    this.#notes.add('angle-zero', 'warning', message)
    return true
  }

  #watchAzimuths({ points }: RadarScan, toRadians: number): void {
    let beyond = 0
    for (let i = 1; i < points.length; i += POINT_STRIDE) {
      const angle = (points[i] ?? 0) * toRadians
      if (Math.abs(angle) > 2 * Math.PI + 0.01) beyond++
      this.#look.cos += Math.cos(angle)
      this.#look.sin += Math.sin(angle)
      this.#look.count++
    }
    if (this.#chosen || beyond <= Math.max(2, points.length / POINT_STRIDE / 2)) return
    throw new UserError(
      `The azimuths in ${this.#name} go beyond a full turn, so they are bins or in another unit. Convert them to degrees or radians.`,
    )
  }

  /** Another zero of azimuth only turns the radar's frame, and the data cannot tell which frame is meant. */
  #judgeAzimuths(): void {
    const look = this.#look
    const middle = Math.atan2(look.sin, look.cos)
    if (
      look.count < ENOUGH.points ||
      Math.hypot(look.cos, look.sin) < 0.6 * look.count ||
      Math.abs(middle) < ASIDE
    )
      return
    const message =
      `The azimuths in ${this.#name} gather around ${degrees(middle).toFixed(0)}°, not 0°. The result is for a frame ` +
      'with x at azimuth 0°, so the radar does not look along x. If it should, take that zero off the azimuths.'
    this.#notes.add('angle-zero', 'warning', message)
  }
}
