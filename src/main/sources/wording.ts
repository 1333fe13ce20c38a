import { printable } from '../../shared/printable.ts'

// Only for programs that import it from this path.
export { excerpt as printable }

const MAX_QUOTED = 120
const MAX_LISTED = 12

/** Text from a recording, fit for a message: short, and on one line. */
export function excerpt(text: string): string {
  const short = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text
  return printable(short.replace(/[\n\t]/g, ' '), () => '?')
}

export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, MAX_LISTED).map(excerpt).join(', ')
  return names.length > MAX_LISTED ? `${shown} and ${names.length - MAX_LISTED} more` : shown
}

export const SENSOR_NAMES = { imu: 'IMU', radar: 'radar' } as const
