import Papa from 'papaparse'
import { AXES } from '../../shared/calibration/axes.ts'
import { mountOf, sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import { UNIT_STATUSES, type Fleet, type FleetUnit } from '../../shared/fleet.ts'
import { toRollPitchYaw } from '../../shared/math/rotation.ts'
import { degrees } from '../../shared/math/units.ts'
import { dayOf } from './identity.ts'

/**
 * What a spreadsheet would run as a formula, or turn into another number or a date: =1+1, 007, 1E5, 3-4, 1.10, or
 * more digits than it keeps. Such a cell gets an apostrophe in front.
 */
const NOT_KEPT_AS_TEXT =
  /^(\s*[=+\-@＝＋－＠]|[\t\r\n]|(0\d+|\d{12,}|\d+(e[-+]?|[.,])\d+|\d+([-/.:]\d+){1,2})$)/i
const asText = (text = ''): string => (NOT_KEPT_AS_TEXT.test(text) ? `'${text}` : text)

const unitOf = (axis: number) => (axis < 3 ? 'deg' : axis < 6 ? 'm' : 's')
const named = (prefix: string) => AXES.map((axis, i) => `${prefix}_${axis}_${unitOf(i)}`)
const HEADER = [
  ...['fleet', 'rig', 'serial', 'radar', 'status', 'verdict', 'acceptance', 'simulated', 'recorded'],
  ...['operator', 'session', 'roll_deg', 'pitch_deg', 'yaw_deg', 'x_m', 'y_m', 'z_m', 'offset_s'],
  ...named('sigma'),
  'difference_from',
  ...named('difference'),
]

const figures = (values: readonly (number | null)[]) =>
  AXES.map((_, i) => {
    const value = values[i] ?? null
    return value === null ? null : Number((i < 3 ? degrees(value) : value).toFixed(6))
  })

function rowOf(fleet: Fleet, { rig, status, session, estimate, acceptance, differences }: FleetUnit) {
  const mount = estimate && mountOf(estimate)
  const statuses = estimate ? statusesOf(estimate) : []
  const measured = (values: number[]) =>
    values.map((value, i) => (statuses[i] === 'unobservable' ? null : value))
  return [
    ...[fleet.name, rig.name, rig.serial, fleet.radar ?? ''].map((text) => asText(text)),
    UNIT_STATUSES[status],
    session?.verdict,
    acceptance?.outcome,
    session?.origin.simulated,
    session && dayOf(session),
    asText(session?.operator),
    session?.id,
    ...figures(
      mount ? measured([...toRollPitchYaw(mount.rotation), ...mount.translationM, mount.timeOffsetS]) : [],
    ),
    ...figures(estimate ? measured(sigmasOf(estimate)) : []),
    fleet.centre,
    ...figures(differences),
  ]
}

/** One row for each unit and radar. The byte-order mark is what makes Excel read UTF-8. */
export function fleetCsv(fleets: readonly Fleet[]): string {
  const rows = fleets.flatMap((fleet) => fleet.units.map((unit) => rowOf(fleet, unit)))
  return `\ufeff${Papa.unparse([HEADER, ...rows], { quotes: (value) => typeof value === 'string' })}\r\n`
}
