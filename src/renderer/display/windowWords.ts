import { withShownPaths } from '../../shared/paths.ts'

const option = (label: string) => `“${label}” under Reading options`

/** The page's own name for each flag that a message may name. */
const CONTROLS: Partial<Record<string, string>> = {
  imu: option('IMU file'),
  radar: option('Radar file'),
  'imu-time-unit': option('IMU time unit'),
  'radar-time-unit': option('Radar time unit'),
  'imu-rate': option('IMU rate'),
  'radar-rate': option('Radar rate'),
  decimal: option('Decimal mark'),
  'message-definition': option('Message definition'),
  'radar-config': '“Configuration”',
  'radar-command-port': '“Command port”',
  'imu-topic': 'the choice of IMU topic',
  'radar-topic': 'the choice of radar topic',
  'imu-fields': "the IMU's “Fields”",
  'radar-fields': "the radar's “Fields”",
  'file-radar': '“Radar in the file”',
  'file-imu': '“IMU in the file”',
  'imu-frame': '“IMU frame”',
  'imu-in-kit': '“IMU in the parent”',
  'raw-axes': 'the boxes that turn the axes',
  given: '“Measured axes”',
  nominal: '“Nominal mount”',
  'guess-rpy': '“Nominal mount”',
  'guess-lever': '“Nominal mount”',
  'guess-offset': '“Nominal mount”',
  'guess-from': '“Nominal mount”',
  'tol-rotation': '“Rotation tolerance”',
  'tol-translation': '“Lever arm tolerance”',
  'tol-offset': '“Time offset tolerance”',
  'each-radar': '“Each radar in turn”',
}

/** A flag, and then a placeholder such as FILE.msg, a list such as x=NAME,y=NAME, or one of its values. */
const FLAG =
  /(?<=^|[\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/\\]|\.\w)(?: (?:[A-Z]{2,}(?:\.[a-z]+|@[A-Z]+)?\b|(\w+=[\w.-]*\w(?:,\w+=[\w.-]*\w)*)|(header|trigger|receive|deg|rad|comma|point|ground|handheld|multirotor|[mun]?s)\b))?/g

function control(_: string, flag: string, pairs?: string, value?: string): string {
  const name = CONTROLS[flag] ?? `“${flag.charAt(0).toUpperCase()}${flag.slice(1).replaceAll('-', ' ')}”`
  if (pairs) return `${name} (${pairs.replace(/=[A-Z]+\b/g, '').replaceAll(',', ', ')})`
  return value ? `${name} set to ${value}` : name
}

/** Messages are written once, for the command line. Here they name the page's controls, and no temporary folder. */
export const inWindowWords = (text: string): string =>
  withShownPaths(text)
    .replace(/(?<=--imu FILE) (?=--radar)/, ' and ')
    .replace(FLAG, control)
    .replaceAll('that flag', 'that option')
    .replace(/`boresight sessions`/, 'The Sessions page')

/** The keys under which the service sends Boresight's own words, as opposed to the user's. */
const WORDED = new Set(['message', 'remedy', 'problem', 'error', 'detail', 'help'])

/** Rewords, in place, whatever a message from the service has to say. */
export function reworded<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value) && typeof value[0] === 'number') return value
  const holder = value as Record<string, unknown>
  for (const [key, part] of Object.entries(holder)) {
    if (typeof part === 'string' && WORDED.has(key)) holder[key] = inWindowWords(part)
    else if (typeof part === 'string' && key === 'label') holder[key] = withShownPaths(part)
    else if (key === 'notes' && Array.isArray(part))
      holder[key] = part.map((note) => inWindowWords(String(note)))
    else reworded(part)
  }
  return value
}
