import type { ChangedLine } from '../../shared/exporting.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { usageError } from '../../shared/UserError.ts'
import { readSmallFile } from '../export/reading/readCalibration.ts'
import { applyUpdate, planUpdate, type UpdatePlan } from '../export/updating/planUpdate.ts'
import { exportOptionsOf, warnOfIdleExportFlags, type ExportFlags } from './exportOptions.ts'
import { canAsk, confirm } from './prompt.ts'
import { print, warn } from './terminal.ts'

/** The two flags are this radar's own, where they name several. */
export interface RadarResult {
  subject: ExportSubject
  radarFrame?: string
  fileRadar?: string
}

type UpdateFlags = ExportFlags & { json?: boolean }

const marked = (mark: string, lines: string): string[] => lines.split('\n').map((line) => mark + line)

const hunk = ({ line, before, after }: ChangedLine): string[] => [
  `@@ line ${line}`,
  ...marked('-', before),
  ...marked('+', after),
]

function show(path: string, { summary, warnings, changes }: UpdatePlan, { json }: UpdateFlags): void {
  const say = json ? warn : print
  say(['', `Update of ${path}:`, ...summary, ...changes.flatMap(hunk)].join('\n'))
  for (const warning of warnings) warn(`warning: ${warning}`)
}

/**
 * Puts the radars' mounts into each file of --update, and writes none unless all can take them. False if a result
 * was held back because it did not pass: the file could not say so.
 */
export async function updateFiles(results: readonly RadarResult[], flags: UpdateFlags): Promise<boolean> {
  if (!flags.update || results.length === 0) return true
  const imuFrame = flags.imuFrame ?? flags.fileImu
  const all = results.map(({ subject, fileRadar, radarFrame = fileRadar }) => ({
    subject,
    options: { ...exportOptionsOf(flags), imuFrame, radarFrame },
  }))
  const passed = all.filter(({ subject }) => subject.result.verdict === 'pass')
  // Even what cannot be written is shown, unless there is something else to write.
  const entrants = flags.yes || passed.length === 0 ? all : passed
  const plans = [...new Set(flags.update)].map((path) => ({
    path,
    plan: planUpdate(readSmallFile(path), path, entrants),
  }))
  for (const { path, plan } of plans) {
    if (flags.out === undefined && (flags.format ?? plan.format) !== plan.format) {
      throw usageError(
        `${path} has the format ${plan.format}, not ${flags.format ?? ''}. Leave out --format.`,
      )
    }
  }
  for (const { path, plan } of plans) show(path, plan, flags)
  warnOfIdleExportFlags(
    flags,
    plans.flatMap(({ plan }) => plan.used),
    `on ${flags.update.join(' or ')}`,
  )
  for (const { subject } of all.filter((entrant) => !entrants.includes(entrant))) {
    warn(
      `${subject.origin.radar?.name ?? 'A radar'} is left out, since it did not pass. Add --yes to write it all the same.`,
    )
  }
  if (flags.dryRun) {
    warn('Nothing was written, since this is a dry run.')
    return true
  }
  const isHeldBack = passed.length === 0 && !flags.yes
  if (isHeldBack && !canAsk()) {
    warn('Nothing was updated, since the calibration did not pass. Add --yes to write it all the same.')
    return false
  }
  for (const { path, plan } of plans) {
    const question = `${isHeldBack ? 'This calibration did not pass, and the file will not say so. ' : ''}Update ${path}?`
    if (plan.changes.length === 0) warn(`${path} needs no change.`)
    else if (canAsk() && !flags.yes && !(await confirm(question))) warn(`${path} was left as it is.`)
    else warn(`Updated ${path}. The old file is kept as ${await applyUpdate(path, plan)}.`)
  }
  return true
}
