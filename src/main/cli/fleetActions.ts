import { AXES } from '../../shared/calibration/axes.ts'
import { tolerancesOf } from '../../shared/calibration/settings.ts'
import { counted } from '../../shared/figures.ts'
import {
  centreInWords,
  fleetTitle,
  SPREAD_LABELS,
  tallyInWords,
  UNIT_STATUSES,
  type ByAxis,
  type Fleet,
} from '../../shared/fleet.ts'
import { radarKey } from '../../shared/origin.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { fleetCsv } from '../export/fleetCsv.ts'
import { dayOf } from '../export/identity.ts'
import { writeAtomically } from '../files.ts'
import { fleets } from '../service/fleet.ts'
import { drawingOf } from '../service/planRun.ts'
import type { Sessions } from '../service/Sessions.ts'
import { drawingFrom, type DrawingFlags } from './drawingOptions.ts'
import { mountInFile, settingsOf, type SettingsFlags } from './settingsOptions.ts'
import { basisInWords, inUnits, paragraphs } from './summaries.ts'
import { print, printJson, table, warn, wrap } from './terminal.ts'
import { makeWay } from './writeExport.ts'

export interface FleetFlags {
  json?: boolean
  csv?: boolean
  out?: string
}
export type ModelFlags = DrawingFlags & SettingsFlags & { radar?: string }

export async function showFleet(sessions: Sessions, name: string | undefined, flags: FleetFlags) {
  const found = fleets(sessions.store, name)
  if (name !== undefined && found.length === 0)
    throw new UserError(`No unit belongs to a model or rig called "${name}". \`boresight fleet\` lists all.`)
  if (flags.out !== undefined) {
    await makeWay(flags.out, (start) => start.toString().startsWith('\ufeff"fleet",'))
    await writeAtomically(flags.out, fleetCsv(found))
    warn(`Wrote ${flags.out}.`)
  }
  if (flags.json) printJson(found)
  // The CSV goes out as it is only to a file or pipe; a terminal could be steered by the names in it.
  else if (flags.csv && !process.stdout.isTTY) process.stdout.write(fleetCsv(found))
  else if (flags.csv) print(fleetCsv(found).replaceAll('\r\n', '\n'))
  else if (found.length > 0) print(paragraphs(...found.map(fleetSummary)))
  else print('No units yet. `boresight calibrate RECORDING --model NAME --serial NUMBER` adds one.')
}

function fleetSummary(fleet: Fleet): string {
  const cells = (values: ByAxis) => values.map((value, i) => (value === null ? '' : inUnits(i, value)))
  const units = fleet.units.map(({ rig, status, session, differences }) => [
    [rig.name === fleet.name && rig.serial ? '' : rig.name, rig.serial].join(' ').trim(),
    UNIT_STATUSES[status],
    (session && dayOf(session)) ?? '',
    String(session?.id ?? ''),
    ...cells(differences),
  ])
  const spread = (['mean', 'sd', 'min', 'max'] as const).map((key) => [
    '',
    SPREAD_LABELS[key],
    '',
    '',
    ...cells(fleet.spread[key]),
  ])
  const rows = [['Unit', 'Status', 'Recorded', 'No.', ...AXES], ...units]
  const hasSpread = fleet.spread.count > 1
  return [
    `${fleetTitle(fleet)}${fleet.simulated ? ' (SIMULATED)' : ''}. ${counted(fleet.units.length, 'unit')}: ${tallyInWords(fleet)}.`,
    table(hasSpread ? [...rows, [], ...spread] : rows, [3, ...AXES.map((_, i) => 4 + i)]),
    wrap(
      `${centreInWords(fleet)}${hasSpread ? ` The spread is of the ${fleet.spread.count} whose calibration passed.` : ''}`,
    ),
  ].join('\n')
}

export async function setModel({ store }: Sessions, typedName: string, flags: ModelFlags) {
  const name = typedName.trim().slice(0, 200)
  if (!name) throw usageError('Give the model a name.')
  const before = store.rigs.models.find(name)
  const radar = flags.radar?.trim()
  if (radar !== undefined && (!radar || flags.nominal === undefined))
    throw usageError('--radar needs a name, and --nominal FILE.')
  const file = flags.nominal === undefined ? undefined : await mountInFile(flags.nominal, flags)
  const others = before?.radars?.filter((each) => radarKey(each.name) !== radarKey(radar ?? ''))
  const radars = radar ? [...(others ?? []), { name: radar, nominal: file?.mount }] : others
  const base = drawingOf(
    file?.mount ?? before?.nominal ?? radars?.find(({ nominal }) => nominal)?.nominal,
    before?.limits,
  )
  const drawing = await drawingFrom({ ...flags, nominal: undefined }, undefined, base)
  const tolerances = tolerancesOf(await settingsOf(flags, undefined, { tolerances: before?.tolerances }))
  const platform = flags.platform ?? before?.platform ?? 'handheld'
  store.rigs.models.save({
    ...before,
    name,
    platform,
    tolerances,
    nominal: file && !radar ? file.mount : before?.nominal,
    radars,
    nominalForRos: file ? file.forRos : before?.nominalForRos,
    limits: drawing?.limits,
  })
  print(
    wrap(
      `Model ${name} (${platform})${radar ? `, radar ${radar}` : ''}: ${basisInWords({ settings: { tolerances }, drawing })}.`,
    ),
  )
}
