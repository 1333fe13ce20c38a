import type { ExportOptions, ExportSubject, FormatName } from '../../../shared/formats.ts'
import { difference } from '../../../shared/math/so3.ts'
import { degrees } from '../../../shared/math/units.ts'
import { norm, sub } from '../../../shared/math/vec3.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { Pose } from '../../engine/lie/se3.ts'
import type { Edit } from './edits.ts'
import { attempt } from '../../sources/attempt.ts'

/** One radar's result, with the names that the user gave for it. */
export interface Entrant {
  subject: ExportSubject
  options: ExportOptions
}

export interface Update {
  format: FormatName
  edits: Edit[]
  summary: string[]
  warnings: string[]
  /** The options that had a say. */
  used: (keyof ExportOptions)[]
}

/** A file that cannot be edited safely. The user can still paste the values. */
export class Refusal extends UserError {
  constructor(cause: unknown, paste: readonly string[]) {
    if (!(cause instanceof UserError) || cause instanceof Refusal) throw cause
    super([`${cause.message} Nothing was changed.`, ...paste].join('\n'), { cause })
  }
}

/** Beyond this, a mount differs from its drawing by a mistake rather than by workmanship. */
const SURPRISING = { deg: 30, m: 0.5 }

/** How far an entry moves, and a warning if that is far enough to be the wrong entry or other axes. */
export function describeMove(name: string, before: Pose | undefined, after: Pose) {
  if (!before) return { summary: `The pose of ${name} is set.`, warnings: [] }
  const [deg, m] = [degrees(norm(difference(after.R, before.R))), norm(sub(after.p, before.p))]
  const summary = `The pose of ${name} turns by ${deg.toFixed(2)}° and moves by ${(100 * m).toFixed(1)} cm.`
  const check = `The pose of ${name} changes a great deal. Check that it is this radar, and that the robot's driver has the same axes.`
  return { summary, warnings: deg > SURPRISING.deg || m > SURPRISING.m ? [check] : [] }
}

/** Undefined where the file's values make no pose; they are about to be replaced anyway. */
export function ifReadable<T>(read: () => T): T | undefined {
  const value = attempt(read)
  return value instanceof UserError ? undefined : value
}
