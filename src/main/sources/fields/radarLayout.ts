import type { FieldMapping, RadarRole } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { POINT_STRIDE } from '../../engine/samples.ts'
import { checkLimit } from '../limits.ts'
import { listOf, excerpt } from '../wording.ts'
import {
  columnsNamed,
  mappedColumn,
  onlyColumn,
  sharedFactors,
  type Column,
  type Columns,
} from './columns.ts'
import type { Label, Quantity } from './labels.ts'

type PointRole = Exclude<RadarRole, 't' | 'frame'>

const axisNames = (a: string) => `${a} pos${a} position${a} point${a} p${a} ${a}pos ${a}position ${a}coord`

/** By `Label.key`, the most telling first. */
const NAMES: Record<PointRole, string> = {
  x: axisNames('x'),
  y: axisNames('y'),
  z: axisNames('z'),
  range: 'range frange distance dist r rho',
  azimuth: 'azimuth azimuthangle angleazimuth fazimuthangle azim azi az alpha bearing',
  elevation: 'elevation elevationangle angleelevation felevationangle elev ele el beta',
  doppler:
    'doppler vdoppler dopplervelocity dopplerspeed dopplervel dopp dop radarrelativeradialvelocity radialvelocity ' +
    'radialspeed radialvel velocityradial speedradial vradial rangerate frangerate rdot vr vrad vd ' +
    'dopplerraw rawdoppler vruncompensated ' +
    'relativevelocity vrel velocity speed vel v',
  snr: 'snr snrdb power intensity amplitude strength signalstrength rcs srcs peakval',
}

/** Altos borrows PCL's colour point, in which its v only tells oncoming traffic from the rest. */
const HSV_NAMES: Partial<Record<PointRole, string[]>> = { doppler: ['h'], snr: ['s'] }

/** Velocities from which the vehicle's own motion has been removed, and those of tracked objects. */
const COMPENSATED =
  /^(?=.*(^v|vel|speed|doppler|rate))(?=.*((?<!un|non|not)comp(?!onent)|ground|abs|recovered))|^v[xyz]$/

export interface RadarLayout {
  columns: Columns<PointRole>
  /** One for each of a point's values: x, y, z or range, azimuth, elevation; then Doppler and strength. */
  values: ({ index: number; factor: number } | undefined)[]
  /** For range and angles: whether the angles' unit is still to be found. */
  spherical?: { unitStated: boolean }
}

function valuesOf(columns: (Column | undefined)[], quantity: Quantity): RadarLayout['values'] {
  const factors = sharedFactors(columns, quantity)
  return columns.map((column, i) => column && { index: column.index, factor: factors[i] ?? 1 })
}

function noDoppler(labels: readonly Label[]): UserError {
  const compensated = labels.filter(({ key }) => COMPENSATED.test(key)).map(({ text }) => text)
  return new UserError(
    `no Doppler field is among ${listOf(labels.map(({ text }) => text))}. ` +
      (compensated.length > 0
        ? `${listOf(compensated)} cannot serve: calibration needs the raw range rate. `
        : '') +
      'If one of them is the radial velocity, name it with --radar-fields doppler=NAME; ' +
      "otherwise record a driver output that has it (TI's older driver: /ti_mmwave/radar_scan).",
  )
}

/** Throws a `UserError` whose message continues a sentence such as "In FILE, ". */
export function radarLayout(labels: readonly Label[], mapping: FieldMapping<RadarRole> = {}): RadarLayout {
  const has = (key: string) => labels.some((label) => label.key === key)
  const isHsv = ['h', 's', 'v'].every(has)
  // Beside u, v is a pixel's row.
  const namesOf = (role: PointRole) =>
    NAMES[role].split(' ').filter((key) => key !== 'v' || !(isHsv || has('u')))
  const named = (role: PointRole) =>
    columnsNamed(labels, [...namesOf(role), ...((isHsv && HSV_NAMES[role]) || [])])
  const find = (role: PointRole): Column | undefined => {
    const name = mapping[role]
    if (name !== undefined) return mappedColumn(labels, name, 'radar')
    return role === 'snr' ? named(role)[0] : onlyColumn(named(role), role, 'radar')
  }
  const doppler = find('doppler')
  if (!doppler) throw noDoppler(labels)
  if (COMPENSATED.test(doppler.label.key)) {
    throw new UserError(
      `"${excerpt(doppler.label.text)}" has the platform's own motion removed or is no radial velocity. ` +
        'Name the raw range rate with --radar-fields doppler=NAME.',
    )
  }
  const snr = find('snr')
  const rest = [...valuesOf([doppler], 'speed'), snr && { index: snr.index, factor: 1 }]

  const wantsSpherical = mapping.x === undefined && (mapping.range ?? mapping.azimuth) !== undefined
  const [x, y, z] = wantsSpherical ? [] : [find('x'), find('y'), find('z')]
  const onlyAnglesHaveHeight =
    !z && mapping.x === undefined && (['range', 'azimuth', 'elevation'] as const).every(find)
  if (x && y && !onlyAnglesHaveHeight) {
    return { columns: { x, y, z, doppler, snr }, values: [...valuesOf([x, y, z], 'length'), ...rest] }
  }
  const [range, azimuth, elevation] = [find('range'), find('azimuth'), find('elevation')]
  if (!range || !azimuth) {
    throw new UserError(
      `neither x and y nor range and azimuth are among ${listOf(labels.map(({ text }) => text))}. ` +
        'Name them with --radar-fields x=NAME,y=NAME,z=NAME (or range=, azimuth=, elevation=).',
    )
  }
  return {
    columns: { range, azimuth, elevation, doppler, snr },
    values: [...valuesOf([range], 'length'), ...valuesOf([azimuth, elevation], 'angle'), ...rest],
    spherical: { unitStated: (azimuth.label.unit ?? elevation?.label.unit) !== undefined },
  }
}

/** A scan's points in the layout's order of values, without those that lack a position or Doppler. */
export function readPoints(
  layout: RadarLayout,
  count: number,
  valueAt: (point: number, field: number) => number,
): Float32Array {
  checkLimit('pointsPerScan', count, 'The number of points in a scan')
  const points = new Float32Array(count * POINT_STRIDE)
  let end = 0
  for (let point = 0; point < count; point++) {
    let filled = 0
    for (const source of layout.values) {
      const value = source ? Math.fround(valueAt(point, source.index) * source.factor) : 0
      const finite = Number.isFinite(value)
      if (!finite && filled < POINT_STRIDE - 1) break
      points[end + filled++] = finite ? value : 0
    }
    if (filled === POINT_STRIDE) end += POINT_STRIDE
  }
  return end === points.length ? points : points.slice(0, end)
}
