import type { Command } from 'commander'
import { hasLimits, type Drawing } from '../../shared/acceptance.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import { usageError } from '../../shared/UserError.ts'
import type { Basis } from '../service/planRun.ts'
import { BAND_PARSERS, merged, mountInFile, settingsOf, type SettingsFlags } from './settingsOptions.ts'

export interface DrawingFlags {
  nominal?: string
  limitRotation?: number
  limitTranslation?: number
}

export const addDrawingOptions = (command: Command): Command =>
  command
    .optionsGroup('Comparing with the drawing:')
    .option('--nominal <file>', 'the mount as drawn: a calibration file or a URDF')
    .option('--limit-rotation <deg>', 'the most that it may differ about each axis', BAND_PARSERS.rotation)
    .option(
      '--limit-translation <m>',
      'the most that it may differ along each axis',
      BAND_PARSERS.translation,
    )

/** The flags laid over `base`. */
export async function drawingFrom(
  flags: DrawingFlags & SettingsFlags,
  origin: SourceOrigin | undefined,
  base: Partial<Drawing> | null,
): Promise<Drawing | null> {
  const typed = { rotationDeg: flags.limitRotation, translationM: flags.limitTranslation }
  const limits = merged(base?.limits, typed)
  if (flags.nominal !== undefined)
    return { nominal: (await mountInFile(flags.nominal, flags, origin)).mount, limits, label: flags.nominal }
  if (base?.nominal) return { ...base, nominal: base.nominal, limits }
  if (!hasLimits(typed)) return null
  throw usageError('A limit needs a nominal mount to count from. Name its file with --nominal FILE.')
}

type Base = Pick<Basis, 'settings' | 'findings'> & { drawing: Partial<Drawing> | null }

/** Each radar's own flags laid over its own base. */
export async function basesFrom(
  flags: readonly (DrawingFlags & SettingsFlags)[],
  origin: SourceOrigin,
  bases: readonly Base[],
): Promise<Basis[]> {
  const { forRadar } = await import('../service/radarNames.ts')
  const names = radarNamesOf(origin)
  const all: Basis[] = []
  for (const [i, own] of flags.entries())
    all.push(await forRadar(names[i], () => basisFrom(own, originOfRadar(origin, i), ofRadar(bases, i))))
  const fromFiles = {
    nominal: all.map(({ drawing }) => drawing?.nominal),
    guessFrom: all.map(({ settings }) => settings.guess),
  }
  for (const key of ['nominal', 'guessFrom'] as const) {
    const file = flags.find((own) => own[key] !== undefined)?.[key]
    if (file !== undefined)
      (await import('../service/reference.ts')).requireOwnMounts(names, fromFiles[key], file)
  }
  return all
}

/** As in the window, the nominal mount is also the guess, unless there is another. */
async function basisFrom(
  flags: DrawingFlags & SettingsFlags,
  origin: SourceOrigin,
  base: Base,
): Promise<Basis> {
  const drawing = await drawingFrom(flags, origin, base.drawing)
  const guess = flags.nominal === undefined ? base.settings.guess : drawing?.nominal
  const findings = flags.nominal === undefined && !flags.given ? base.findings : []
  return { drawing, findings, settings: await settingsOf(flags, origin, { ...base.settings, guess }) }
}
