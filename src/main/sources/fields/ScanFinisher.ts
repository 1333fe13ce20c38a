import { UserError } from '../../../shared/UserError.ts'
import { radians } from '../../engine/math/units.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import type { AngleUnit } from '../RecordingRequest.ts'
import type { RadarLayout } from './radarLayout.ts'

/** If this many points in this many scans all lie within the range of radians, they are not degrees. */
const ENOUGH = { points: 200, scans: 10 }
const MAX_HELD_SCANS = 2000

function exceedsRadians({ points }: RadarScan): boolean {
  const limits = [Infinity, 2 * Math.PI + 0.01, Math.PI + 0.01]
  return points.some((value, i) => Math.abs(value) > (limits[i % POINT_STRIDE] ?? Infinity))
}

function toCartesian({ points }: RadarScan, toRadians: number): void {
  for (let i = 0; i < points.length; i += POINT_STRIDE) {
    const range = points[i] ?? 0
    const azimuth = (points[i + 1] ?? 0) * toRadians
    const elevation = (points[i + 2] ?? 0) * toRadians
    points[i] = range * Math.cos(elevation) * Math.cos(azimuth)
    points[i + 1] = range * Math.cos(elevation) * Math.sin(azimuth)
    points[i + 2] = range * Math.sin(elevation)
  }
}

/**
 * The last step for scans from `readPoints`: turns range and angles into x, y, z. Message types are not to be
 * trusted on the angles' unit, so the first scans are held back until their values show it.
 */
export class ScanFinisher {
  readonly #name: string
  readonly #notes: Notes
  readonly #emit: (scan: RadarScan) => void
  readonly #chosen: AngleUnit | undefined
  #unit: AngleUnit | undefined
  #held: RadarScan[] = []
  #heldPoints = 0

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
    if (!spherical) this.#emit(scan)
    else if (spherical.unitStated) this.#convert(scan, 'rad')
    else if (!this.#unit) this.#hold(scan)
    else if (this.#chosen || this.#unit === 'deg' || !exceedsRadians(scan)) this.#convert(scan, this.#unit)
    else {
      throw new UserError(
        `The angles in ${this.#name} looked like radians at first, but later ones are too large for that. ` +
          'State their unit with --angle-unit deg or --angle-unit rad.',
      )
    }
  }

  #hold(scan: RadarScan): void {
    this.#held.push(scan)
    this.#heldPoints += pointCount(scan)
    const enough = this.#heldPoints >= ENOUGH.points && this.#held.length >= ENOUGH.scans
    if (exceedsRadians(scan)) this.#settle('deg')
    else if (enough || this.#held.length >= MAX_HELD_SCANS) this.#settle('rad')
  }

  flush(): void {
    if (this.#held.length > 0) this.#settle('rad')
  }

  #settle(unit: AngleUnit): void {
    this.#unit = unit
    this.#notes.add(
      'angle-units',
      'info',
      `The angles in ${this.#name} were read as ${unit === 'deg' ? 'degrees' : 'radians'}, going by their ` +
        'size, with azimuth to the left of x and elevation upward. If the unit is wrong, set --angle-unit.',
    )
    for (const scan of this.#held.splice(0)) this.#convert(scan, unit)
  }

  #convert(scan: RadarScan, unit: AngleUnit): void {
    toCartesian(scan, unit === 'deg' ? radians(1) : 1)
    this.#emit(scan)
  }
}
