import type { Drawing } from '../../shared/acceptance.ts'
import type { Finding } from '../../shared/calibration/Finding.ts'
import type { Mount } from '../../shared/calibration/Mount.ts'
import type { Calibration } from '../../shared/calibration/result.ts'
import { settingsByRadar, type CalibrationSettings } from '../../shared/calibration/settings.ts'
import type { Verification } from '../../shared/calibration/Verification.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, originOfRadar } from '../../shared/radars.ts'
import type { Reference } from '../../shared/session.ts'

/** What differs from radar to radar in a run with several, apart from `settings.radars`. */
export interface SessionRadar {
  name: string
  drawing?: Drawing
  reference?: Reference
  truth?: Mount
  /** About settings that could not be applied to it. */
  findings?: Finding[]
}

/** With the samples, all that is needed to make a session's result again. */
export interface SessionSetup {
  uuid: string
  recordedAt: string
  durationS: number
  operator: string
  notes: string
  chosenRadar: string | null
  origin: SourceOrigin
  sourceFindings: readonly Finding[]
  settings: CalibrationSettings
  reference: Reference | null
  truth: Mount | null
  drawing?: Drawing | null
  /** Of a run with several. Scans, frames and results name a radar by its index here. */
  radars?: SessionRadar[] | null
}

export interface Outcome {
  calibration: Calibration
  verification: Verification | null
}

/** What a run ends with: its first radar's outcome and, where it has several, that of each. */
export type RunOutcome = Outcome & { radars?: Outcome[] }

export const outcomesOf = (outcome: RunOutcome): Outcome[] => outcome.radars ?? [outcome]

/** The setup as if this radar had been the only one. */
export function setupOfRadar(setup: SessionSetup, radar = 0): SessionSetup {
  if (!setup.radars) return setup
  const { name, drawing = null, reference = null, truth = null } = ofRadar(setup.radars, radar)
  const settings = settingsByRadar(setup.settings)[radar] ?? {}
  const origin = originOfRadar(setup.origin, radar)
  return { ...setup, chosenRadar: name, origin, settings, drawing, reference, truth }
}

/** Where each part of a setup is stored. */
export const SETUP_COLUMNS = {
  uuid: { column: 'uuid', json: false },
  recordedAt: { column: 'recorded_at', json: false },
  durationS: { column: 'duration_s', json: false },
  operator: { column: 'operator', json: false },
  notes: { column: 'notes', json: false },
  chosenRadar: { column: 'chosen_radar', json: false },
  origin: { column: 'origin', json: true },
  sourceFindings: { column: 'source_findings', json: true },
  settings: { column: 'settings', json: true },
  reference: { column: 'reference', json: true },
  truth: { column: 'truth', json: true },
  drawing: { column: 'drawing', json: true },
  radars: { column: 'radars', json: true },
} as const satisfies Record<keyof SessionSetup, { column: string; json: boolean }>

/** SQL's NULL for null. */
export const toJson = (value: unknown): string | null => (value === null ? null : JSON.stringify(value))

/** The columns and values of those parts that are present. */
export function setupColumns(setup: Partial<SessionSetup>): { columns: string[]; values: unknown[] } {
  const keys = (Object.keys(SETUP_COLUMNS) as (keyof SessionSetup)[]).filter(
    (key) => setup[key] !== undefined,
  )
  return {
    columns: keys.map((key) => SETUP_COLUMNS[key].column),
    values: keys.map((key) => (SETUP_COLUMNS[key].json ? toJson(setup[key]) : setup[key])),
  }
}
