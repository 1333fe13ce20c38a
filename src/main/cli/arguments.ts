import { InvalidArgumentError } from 'commander'
import { at, type Vec3 } from '../../shared/math/vec3.ts'
import type { Doubt } from '../../shared/plausible.ts'
import { quantityInWords, readQuantities, readQuantity, type UnitName } from '../../shared/quantity.ts'
import { UserError } from '../../shared/UserError.ts'
import { echoed } from './echo.ts'

/** Commander then names the flag in front of the reason. */
export function asArgument<T>(read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof UserError ? new InvalidArgumentError(error.message) : error
  }
}

export const parseNumber = (text: string): number => asArgument(() => readQuantity(text))

export function parsePositive(text: string): number {
  return positive(parseNumber(text))
}

export function positive(value: number): number {
  if (value <= 0) throw new InvalidArgumentError('Expected a number above 0.')
  return value
}

export const between =
  (low: number, high: number) =>
  (value: number): number => {
    if (value >= low && value <= high) return value
    throw new InvalidArgumentError(`Expected a number from ${low} to ${high}.`)
  }

interface Rules {
  /** Throws for a value that cannot be used. */
  check?: (value: number) => number
  doubt?: Doubt
}

/** For a flag that takes a length, angle, time or rate. A bare number is in `unit`, and so is the result. */
export const quantity = (unit: UnitName, { check = (value) => value, doubt }: Rules = {}) =>
  echoed(
    (text: string) => check(asArgument(() => readQuantity(text, unit))),
    (value) => [{ words: quantityInWords(value, unit), doubt: doubt?.(value) }],
  )

/** The same for several values, such as `x,y,z`. */
export const quantities = <const Units extends readonly UnitName[]>(
  units: Units,
  { check = (value) => value, doubt }: Rules = {},
) =>
  echoed(
    (text: string) =>
      asArgument(() => readQuantities(text, units)).map(check) as { [I in keyof Units]: number },
    (values) =>
      units.map((unit, i) => {
        const value = values[i] ?? NaN
        return { words: quantityInWords(value, unit), doubt: doubt?.(value) }
      }),
  )

export const parseInteger =
  (min: number, max = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : NaN
    if (value >= min && value <= max) return value
    const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`
    throw new InvalidArgumentError(`Expected a whole number, ${range}.`)
  }

/** `x,y,z` */
export function parseVec3(text: string): Vec3 {
  return at(asArgument(() => readQuantities(text, [undefined, undefined, undefined])))
}

export type SessionName = number | 'last'

export function parseSession(text: string): SessionName {
  if (text === 'last') return text
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw new InvalidArgumentError(
    "Expected a session's number, as `boresight sessions` lists them, or `last`.",
  )
}
