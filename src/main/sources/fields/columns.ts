import type { FieldMapping, Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { listOf, excerpt } from '../wording.ts'
import { findLabel, unitFactor, type Label, type Quantity } from './labels.ts'

/** Where a value is found. */
export interface Column {
  index: number
  label: Label
}

export type Columns<Role extends string> = Partial<Record<Role, Column>>

/** The columns with the first of `keys` that any has. */
export function columnsNamed(labels: readonly Label[], keys: readonly string[]): Column[] {
  const key = keys.find((candidate) => labels.some((label) => label.key === candidate))
  return labels.flatMap((label, index) => (label.key === key ? [{ index, label }] : []))
}

export function mappedColumn(labels: readonly Label[], name: string, sensor: Sensor): Column {
  const index = findLabel(labels, name)
  const label = labels[index]
  if (label) return { index, label }
  throw new UserError(
    `there is no field "${excerpt(name)}", only ${listOf(labels.map(({ text }) => text))}. ` +
      `Correct --${sensor}-fields.`,
  )
}

/** Two columns with one name could be two sensors, or raw and filtered values: taking either would be a guess. */
export function onlyColumn(columns: Column[], role: string, sensor: Sensor): Column | undefined {
  if (columns.length < 2) return columns[0]
  const options = columns.map(({ index, label }) => `"${label.text}" (column ${index + 1})`)
  throw new UserError(
    `${listOf(options)} could each be ${role}. Choose with --${sensor}-fields ${role}=COLUMN.`,
  )
}

/** The factor to SI that the column's name states; undefined if it states no unit. */
export function statedFactor({ label }: Column, quantity: Quantity): number | undefined {
  if (label.unit === undefined) return undefined
  const factor = unitFactor(quantity, label.unit)
  if (factor !== undefined) return factor
  throw new UserError(
    `the unit of "${excerpt(label.text)}" is not a known unit of ${quantity}. ` +
      'Convert the values to SI units and correct the name.',
  )
}

/** The factors to SI of columns of one kind, where a unit on one holds for those that state none. */
export function sharedFactors(columns: (Column | undefined)[], quantity: Quantity): number[] {
  const stated = columns.map((column) => column && statedFactor(column, quantity))
  return stated.map((factor) => factor ?? stated.find(Boolean) ?? 1)
}

export const mappingOf = (columns: Columns<string>): FieldMapping<string> =>
  Object.fromEntries(Object.entries(columns).map(([role, column]) => [role, column?.label.text]))
