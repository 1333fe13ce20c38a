import { existsSync } from 'node:fs'
import type { GivenValues } from '../../shared/calibration/settings.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { radarNamesOf } from '../../shared/radars.ts'
import { usageError } from '../../shared/UserError.ts'
import { shortName } from '../export/frames/findFrame.ts'
import { fileOfRadar } from '../service/radarFiles.ts'
import { findRadar, forRadar } from '../service/radarNames.ts'
import type { SettingsFlags, TypedGiven } from './settingsOptions.ts'

// What is true of one radar's mount is not true of the next, so no flag reaches a radar that it was not meant for.

/** Also for a source with one radar. */
export const namesOf = (origin: SourceOrigin): string[] =>
  origin.radars ? radarNamesOf(origin) : [origin.radar?.label ?? shortName(origin.radar)]

export function radarCalled(names: readonly string[], typed: string, flag: string): number {
  const radar = findRadar(names, typed)
  if (radar !== undefined) return radar
  throw usageError(
    `${flag} names the radar "${typed}", which fits none or several of these: ${names.join(', ')}.`,
  )
}

export function givenByRadar(names: readonly string[], typed?: TypedGiven): (GivenValues | undefined)[] {
  const { byRadar = [], ...bare } = typed ?? {}
  const isBare = Object.keys(bare).length > 0
  if (isBare && names.length > 1) {
    throw usageError(
      `Say which radar was measured, as in --given ${names[0] ?? ''}:z=0.4, once for each. The radars are ${names.join(', ')}.`,
    )
  }
  const each = names.map(() => (isBare ? bare : undefined))
  for (const [name, given] of byRadar) {
    const radar = radarCalled(names, name, '--given')
    each[radar] = { ...each[radar], ...given }
  }
  return each
}

/** From `RADAR=VALUE,RADAR=VALUE`. A radar may be named in short. */
export function valuesByRadar(
  names: readonly string[],
  typed: string | undefined,
  flag: string,
  what: string,
): (string | undefined)[] {
  if (typed === undefined || (names.length === 1 && !typed.includes('='))) return names.map(() => typed)
  const values = new Map<number, string>()
  for (const pair of typed.split(',')) {
    const [, name = '', value] = /^\s*([^=]*?)\s*=\s*(.+?)\s*$/.exec(pair) ?? []
    const radar = findRadar(names, name)
    if (!value || radar === undefined || values.has(radar))
      throw usageError(
        `For several radars, write ${flag} RADAR=${what},RADAR=${what}. The radars are ${names.join(', ')}.`,
      )
    values.set(radar, value)
  }
  return names.map((_, radar) => values.get(radar))
}

async function filesByRadar(names: readonly string[], typed: string | undefined, flag: string) {
  if (typed === undefined || names.length === 1) return names.map(() => typed)
  if (typed.includes('=') && !existsSync(typed)) return valuesByRadar(names, typed, flag, 'FILE')
  return Promise.all(names.map((name, i) => forRadar(name, () => fileOfRadar(typed, names, i))))
}

/** The flags as each radar would have them if it were the only one. */
export async function flagsByRadar<Flags extends SettingsFlags>(
  names: readonly string[],
  flags: Flags,
): Promise<Flags[]> {
  const isSeveral = names.length > 1
  if (isSeveral && (flags.guessRpy ?? flags.guessLever))
    throw usageError('--guess-rpy and --guess-lever are for one radar. For several, use --guess-from FILE.')
  const own = {
    given: givenByRadar(names, flags.given),
    radarFrame: valuesByRadar(names, flags.radarFrame, '--radar-frame', 'FRAME'),
    fileRadar: isSeveral ? valuesByRadar(names, flags.fileRadar, '--file-radar', 'NAME') : [flags.fileRadar],
    guessFrom: await filesByRadar(names, flags.guessFrom, '--guess-from'),
    nominal: await filesByRadar(names, flags.nominal, '--nominal'),
    against: await filesByRadar(names, flags.against, '--against'),
  }
  return names.map((_, i) => ({
    ...flags,
    ...Object.fromEntries(Object.entries(own).map(([key, values]) => [key, values[i]])),
  }))
}
