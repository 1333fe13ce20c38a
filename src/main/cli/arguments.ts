import { InvalidArgumentError } from 'commander'
import type { Vec3 } from '../engine/math/vec3.ts'

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text)
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Expected a number, such as 0.25.')
  return value
}

export function parsePositive(text: string): number {
  const value = parseNumber(text)
  if (value <= 0) throw new InvalidArgumentError('Expected a number above 0.')
  return value
}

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
  const [x, y, z, ...rest] = text.split(',').map(parseNumber)
  if (x === undefined || y === undefined || z === undefined || rest.length > 0) {
    throw new InvalidArgumentError('Expected three numbers with commas between them, such as 0.1,0,-0.05.')
  }
  return [x, y, z]
}

export type SessionName = number | 'last'

export function parseSession(text: string): SessionName {
  if (text === 'last') return text
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw new InvalidArgumentError(
    "Expected a session's number, as `boresight sessions` lists them, or `last`.",
  )
}
