export interface TiCommand {
  name: string
  values: number[]
  /** As it is to be sent. */
  text: string
  /** In the file, from 1. */
  line: number
}

/** The commands of a `.cfg` file, without comments and blank lines. */
export function parseTiConfig(text: string): TiCommand[] {
  return text.split(/\r\n|[\r\n]/).flatMap((raw, i) => {
    const [name = '', ...words] = raw.trim().split(/\s+/)
    if (name === '' || /^[%#]/.test(name)) return []
    return [{ name, values: words.map(Number), text: [name, ...words].join(' '), line: i + 1 }]
  })
}

export function framePeriodS(commands: readonly TiCommand[]): number | undefined {
  const values = commands.findLast(({ name }) => name === 'frameCfg')?.values ?? []
  // The xWRL6432's command has six arguments where SDK 3's has seven; the period is the fifth in both.
  const periodMs = values[4] ?? NaN
  return periodMs > 0 && Number.isFinite(periodMs) ? periodMs / 1000 : undefined
}

/** From the first chirp of a frame to the end of its last, by SDK 3's commands. */
export function scanDurationS(commands: readonly TiCommand[]): number | undefined {
  const valuesOf = (command: string) => commands.findLast(({ name }) => name === command)?.values ?? []
  const [, , idleUs = NaN, , rampUs = NaN] = valuesOf('profileCfg')
  const [first = NaN, last = NaN, loops = NaN] = valuesOf('frameCfg')
  const durationS = ((last - first + 1) * loops * (idleUs + rampUs)) / 1e6
  return durationS > 0 && durationS < 1 ? durationS : undefined
}
