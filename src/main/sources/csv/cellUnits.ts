import { UserError } from '../../../shared/UserError.ts'
import { isSameUnit, parseLabel } from '../fields/labels.ts'
import { excerpt } from '../wording.ts'
import { isMissing, isValue } from './cells.ts'

const WITH_UNIT = /^\s*([^\p{L}]*\d(?:e[+-]?\d+)?)\s?([\p{L}°][\p{L}\p{N}°/^*·⁻ -]*)$/iu
const MAX_LENGTH = 80

/** `0.1 s` as its number and its unit; undefined for any other cell. */
export function splitUnit(cell: string): { number: string; unit: string } | undefined {
  const [, number, unit] = (cell.length < MAX_LENGTH && WITH_UNIT.exec(cell)) || []
  return number && unit && !isValue(cell) && isValue(number) ? { number, unit: unit.trim() } : undefined
}

/** By column, the unit that most of its cells in these rows end in. */
export function columnUnits(rows: readonly string[][]): Map<number, string> {
  const tallies = new Map<number, Map<string | undefined, number>>()
  for (const [index, cell] of rows.flatMap((cells) => [...cells.entries()])) {
    if (isMissing(cell)) continue
    const tally = tallies.get(index) ?? new Map<string | undefined, number>()
    const unit = splitUnit(cell)?.unit
    tallies.set(index, tally.set(unit, 1 + (tally.get(unit) ?? 0)))
  }
  return new Map(
    [...tallies].flatMap(([index, tally]) => {
      const [unit] = [...tally].reduce((most, entry) => (entry[1] > most[1] ? entry : most))
      return unit === undefined ? [] : [[index, unit] as const]
    }),
  )
}

/** A cell with another unit than its column's keeps it, and so cannot be read. */
export function withoutUnits(cells: string[], units: ReadonlyMap<number, string>): string[] {
  if (units.size === 0) return cells
  return cells.map((cell, index) => {
    const [text, unit] = [cell.trimEnd(), units.get(index)]
    const number = unit !== undefined && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : ''
    return /\d$/.test(number) ? number : cell
  })
}

/** The names as they would be if the header stated the cells' units. */
export function namesWithUnits(names: string[], units: ReadonlyMap<number, string>, path: string): string[] {
  return names.map((name, index) => {
    const [unit, stated] = [units.get(index), parseLabel(name).unit]
    if (unit !== undefined && stated === undefined) return `${name} (${unit})`
    if (unit === undefined || stated === undefined || isSameUnit(unit, stated)) return name
    throw new UserError(
      `In ${path}, the cells below "${excerpt(name)}" are in ${excerpt(unit)}. Correct the name or the cells.`,
    )
  })
}
