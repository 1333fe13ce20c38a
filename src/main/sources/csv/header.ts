import { range } from '../../../shared/math/statistics.ts'
import { isUnitText, parseLabel } from '../fields/labels.ts'
import { DELIMITERS, isMissing, isValue, splitCells, widthOf } from './cells.ts'

/** Keeps `Time (s)` in one piece where spaces separate the cells. */
const glueUnits = (text: string) => text.replace(/\s?[([][^()[\]]*[)\]]/g, (unit) => unit.replace(/\s/g, ''))

function cellsOf(line: string, delimiter: string, width: number): string[] {
  const text = line.replace(/^\s*(#+|\/\/|%+(?=\s))\s*/, '')
  const split = (separator: string) =>
    splitCells(separator === ' ' ? glueUnits(text) : text, separator).map((cell) => cell.trim())
  const own = split(delimiter)
  // A header written by hand need not use the data's delimiter.
  const cells =
    own.length >= 3 ? own : (DELIMITERS.map(split).find((other) => widthOf(other) === width) ?? own)
  return cells.slice(0, widthOf(cells))
}

function isUnitsRow(cells: string[]): boolean {
  const units = cells.filter(isUnitText).length
  return units >= 3 || (units > 0 && units + cells.filter(isMissing).length > cells.length / 2)
}

const withUnit = (name: string, unit = '') =>
  isMissing(unit.replace(/[()[\]]/g, '')) || parseLabel(name).unit
    ? name
    : `${name} (${unit.replace(/[()[\]]/g, '')})`

/** `x, y, z, x, y, z` under `Gyro, , , Accel, ,`, as merged cells are saved. */
function underGroups(names: string[], above: string[]): string[] {
  if (new Set(names).size === names.length || above.filter(Boolean).length < 2) return names
  let group = ''
  return names.map((name, i) => {
    if (above[i]) group = above[i]
    const [, stem = '', unit = ''] = /^([^([]*)(.*)$/s.exec(group) ?? []
    return `${stem.trim()} ${name} ${unit}`.trim()
  })
}

/** Of the lines above the data, the last that is as wide as they are; a row of units below it is merged in. */
export function findHeader(preamble: string[], delimiter: string, width: number): string[] | undefined {
  let best: { names: string[]; misfit: number } | undefined
  let above: string[] = []
  for (const line of preamble) {
    const cells = cellsOf(line, delimiter, width)
    const words = cells.filter((cell) => /\p{L}/u.test(cell) && !isValue(cell))
    const misfit = Math.abs(cells.length - width)
    if (best && best.misfit <= misfit && isUnitsRow(cells)) {
      best.names = best.names.map((name, i) => withUnit(name, cells[i]))
    } else if (words.length >= Math.max(3, cells.length / 2) && misfit <= (best?.misfit ?? Infinity)) {
      best = { names: underGroups(cells, above), misfit }
    }
    above = cells
  }
  return best?.names
}

const withCovariance = (field: string, axes: string[]) => [
  ...axes.map((axis) => `${field}.${axis}`),
  ...range(9).map((i) => `${field}_covariance${i}`),
]
const ROS2_IMU = [
  ...['header.stamp.sec', 'header.stamp.nanosec', 'header.frame_id'],
  ...withCovariance('orientation', ['x', 'y', 'z', 'w']),
  ...withCovariance('angular_velocity', ['x', 'y', 'z']),
  ...withCovariance('linear_acceleration', ['x', 'y', 'z']),
]

/** `ros2 topic echo --csv` writes no header, but an IMU's rows have a shape of their own. */
export function impliedHeader(cells: string[]): string[] | undefined {
  const fits = (cell: string, i: number) => (i < 2 ? /^\d{1,10}$/.test(cell) : isValue(cell) !== (i === 2))
  return cells.length === ROS2_IMU.length && cells.every(fits) ? ROS2_IMU : undefined
}
