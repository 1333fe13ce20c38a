import { ACCEPTANCE_TITLES, acceptanceByAxis, type Acceptance } from '../../shared/acceptance.ts'
import { AXES, AXIS_NAMES } from '../../shared/calibration/axes.ts'
import { describeMount } from '../../shared/calibration/describe.ts'
import { mountOf, sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import type { Finding } from '../../shared/calibration/Finding.ts'
import type { Check, Inspection } from '../../shared/calibration/Inspection.ts'
import type { CalibrationResult, Verdict } from '../../shared/calibration/result.ts'
import { toleranceByAxis, tolerancesOf } from '../../shared/calibration/settings.ts'
import type { Verification } from '../../shared/calibration/Verification.ts'
import { flawRows, flawsReading, scanDelayNote } from '../../shared/explain/flaws.ts'
import { mainCause } from '../../shared/explain/mainCause.ts'
import {
  budgetByAxis,
  isMeasured,
  opinionByAxis,
  sharesInWords,
  sigmasShown,
} from '../../shared/explain/uncertainty.ts'
import { VEHICLE_READING, vehicleInWords } from '../../shared/explain/vehicle.ts'
import { changeByAxis, fixed } from '../../shared/figures.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { fromQuaternion, toRollPitchYaw } from '../../shared/math/rotation.ts'
import { degrees } from '../../shared/math/units.ts'
import type { SourceOrigin, StreamOrigin } from '../../shared/origin.ts'
import { quantityInWords } from '../../shared/quantity.ts'
import { identityOf } from '../export/identity.ts'
import type { Basis } from '../service/planRun.ts'
import { givenReadings } from './settingsOptions.ts'
import { table, wrap } from './terminal.ts'

const VERDICTS: Record<Verdict, string> = {
  pass: 'PASS. Every axis is within tolerance, and the checks on the fit hold.',
  incomplete: 'INCOMPLETE. Nothing contradicts the fit, but not every axis is known well enough.',
  fail: 'FAIL. Do not use these values.',
}
const OUTCOMES: Record<Verification['outcome'], string> = {
  holds: 'HOLDS',
  moved: 'MOVED',
  undetermined: 'CANNOT TELL YET',
}

const NOT_MEASURED =
  'Along an unobservable axis, the values above are no measurement: only the guess, or a default.'

const listed = (values: readonly number[], digits: number) =>
  values.map((value) => fixed(value, digits)).join(', ')

export const paragraphs = (...parts: string[]): string => parts.filter(Boolean).join('\n\n')

/** A value of the axis with this index, from rad, m or s. */
export const inUnits = (axis: number, value: number): string =>
  axis < 3
    ? `${fixed(degrees(value), 2)} deg`
    : axis < 6
      ? `${fixed(100 * value, 2)} cm `
      : `${fixed(1000 * value, 2)} ms `

export function sourceSummary({ location, format, simulated, imu, radar }: SourceOrigin): string {
  const stream = (origin: StreamOrigin | null) => (origin ? `${origin.name} (${origin.type})` : 'none')
  return table([
    ['Source', `${location} (${format}${simulated ? ', SIMULATED' : ''})`],
    ['IMU', stream(imu)],
    ['Radar', stream(radar)],
  ])
}

export const findingsSummary = (findings: readonly Finding[]): string =>
  findings.map(({ severity, code, message }) => wrap(`${severity} [${code}] ${message}`, '', '  ')).join('\n')

export function resultSummary(result: CalibrationResult, origin: SourceOrigin): string {
  const { durationS, imuSamples, scans, inlierFraction } = result.data
  const data = `${fixed(durationS, 1)} s: ${imuSamples} IMU samples and ${scans} scans`
  const hasFit = statusesOf(result).some(isMeasured)
  return paragraphs(
    `${sourceSummary(origin)}\nData    ${data}${hasFit ? `; ${fixed(100 * inlierFraction, 0)} % of the points fit` : ''}`,
    vehicleSummary(result),
    hasFit ? mountSummary(result, origin) : '',
    axesTable(result),
    hasFit && statusesOf(result).includes('unobservable') ? NOT_MEASURED : '',
    hasFit ? flawsSummary(result) : '',
    causesSummary(result),
    `Verdict: ${VERDICTS[result.verdict]}`,
  )
}

/** The result of a run, with whose it is and how it compares with the drawing. */
export function subjectSummary(subject: ExportSubject): string {
  const { result, origin, acceptance } = subject
  return paragraphs(
    table(identityOf(subject).filter(([label]) => label !== 'Radar')),
    resultSummary(result, origin),
    acceptance ? acceptanceSummary(acceptance) : '',
  )
}

/** The same in one line. Values are shown only where they can be used. */
export function lineSummary({ result, origin, radarName, acceptance }: ExportSubject): string {
  const { rotation, translationM, timeOffsetS } = mountOf(result)
  const codes = new Set(result.findings.filter(({ severity }) => severity !== 'info').map(({ code }) => code))
  const yaw = vehicleInWords(result)?.radar.yaw
  const isJudged = acceptance && acceptance.outcome !== 'no-limits'
  const parts = [
    result.verdict.toUpperCase() + (origin.simulated ? ' (simulated)' : ''),
    isJudged && (acceptance.within ? 'within limits' : ACCEPTANCE_TITLES[acceptance.outcome].toUpperCase()),
    yaw &&
      result.verdict !== 'fail' &&
      yaw.status === 'converged' &&
      `yaw on the vehicle ${fixed(yaw.deg, 2)} deg`,
    result.verdict === 'pass' &&
      `roll, pitch, yaw ${listed(toRollPitchYaw(rotation).map(degrees), 2)} deg; ` +
        `lever arm ${listed(
          translationM.map((m) => 100 * m),
          1,
        )} cm; offset ${fixed(1000 * timeOffsetS, 1)} ms`,
    [...codes].join(', '),
  ]
  const name = [origin.location, radarName].filter(Boolean).join(' ')
  return table([[`${name}: ${parts.filter(Boolean).join('; ')}`]])
}

export function acceptanceSummary(acceptance: Acceptance): string {
  const rows = acceptanceByAxis(acceptance).map(({ difference, limit, within }, i) => [
    AXIS_NAMES[AXES[i] ?? 'offset'],
    ...[difference, limit].map((value) => (value === null ? '' : inUnits(i, value))),
    within === null ? '' : within ? 'within' : 'OUTSIDE',
  ])
  return paragraphs(
    `Against the nominal mount${acceptance.label ? ` in ${acceptance.label}` : ''}\n` +
      table([['Axis', 'Difference', 'Limit'], ...rows], [1, 2]),
    wrap(`Drawing: ${ACCEPTANCE_TITLES[acceptance.outcome].toUpperCase()}. ${acceptance.message}`),
  )
}

export function basisInWords({ settings, drawing }: Basis): string {
  const stated = (unit: 'deg' | 'm' | 's', ...values: (number | undefined)[]) =>
    values.flatMap((value) => (value === undefined ? [] : quantityInWords(Number(value.toFixed(5)), unit)))
  const { rotationDeg, translationM, timeOffsetS } = tolerancesOf(settings)
  const { nominal = {}, limits = {} } = drawing ?? {}
  const angles = nominal.xyzw ? toRollPitchYaw(fromQuaternion(nominal.xyzw)).map(degrees) : []
  const parts = {
    tolerances: [...stated('deg', rotationDeg), ...stated('m', translationM), ...stated('s', timeOffsetS)],
    'nominal mount': [...stated('deg', ...angles), ...stated('m', ...(nominal.translationM ?? []))],
    limits: [...stated('deg', limits.rotationDeg), ...stated('m', limits.translationM)],
    'measured axes': givenReadings(settings.given ?? {}).map(({ words }) => words),
    matcher: settings.matcher ? [settings.matcher] : [],
  }
  return Object.entries(parts)
    .flatMap(([name, values]) => (values.length > 0 ? `${name} ${values.join(', ')}` : []))
    .join('; ')
}

function mountSummary(result: CalibrationResult, { imu, radar }: SourceOrigin): string {
  const mount = mountOf(result)
  const words = describeMount(mount, result.directions)
  const rows = [
    ['  Rotation', `${listed(toRollPitchYaw(mount.rotation).map(degrees), 2)} deg (roll, pitch, yaw)`],
    ['', `${listed(result.rotation.xyzw, 5)} (quaternion x, y, z, w)`],
    ['  Lever arm', `${listed(mount.translationM, 4)} m`],
    ['  Time offset', `${fixed(mount.timeOffsetS, 5)} s`],
    ...(imu && radar ? [['', `from ${radar.clock} to ${imu.clock}`]] : []),
  ]
  return paragraphs(
    `The radar in the IMU's frame (p_imu = R p_radar + t; t_imu = t_radar + offset)\n${table(rows)}`,
    wrap(
      `${result.vehicle ? 'Against the IMU, the' : 'The'} radar ${words.rotation}. It ${words.translation}, and ${words.timeOffset}. Here ${words.frame}.`,
    ),
    wrap(scanDelayNote(result) ?? ''),
  )
}

function axesTable(result: CalibrationResult): string {
  const [sigmas, statuses, tolerances] = [
    sigmasOf(result),
    statusesOf(result),
    toleranceByAxis(result.tolerances),
  ]
  const [count, budget, opinions] = [
    sigmasShown(result, result.tolerances),
    budgetByAxis(result),
    opinionByAxis(result),
  ]
  const isExplained = budget.flat().length > 0
  const rows = AXES.map((axis, i) => [
    AXIS_NAMES[axis],
    isMeasured(statuses[i]) ? inUnits(i, count * (sigmas[i] ?? 0)) : '',
    inUnits(i, tolerances[i] ?? 0),
    statuses[i] ?? '',
    opinions[i] ? inUnits(i, opinions[i].change) : '',
    sharesInWords(budget[i]?.slice(0, 1) ?? []),
  ])
  const heads = [
    'Axis',
    `${count} sigma`,
    'Tolerance',
    'Status',
    ...(isExplained ? ['Filter', 'Variance mostly from'] : []),
  ]
  const key = "\nFilter is a second opinion: the EqF's own estimate less the result."
  return table([heads, ...rows], [1, 2, 4]) + (opinions.some(Boolean) ? key : '')
}

function vehicleSummary(result: CalibrationResult): string {
  const words = vehicleInWords(result)
  if (!words) return ''
  const rows = words.rows.map(({ sensor, name, value = '', sigma = '', status }) => [
    `${sensor} ${name.toLowerCase()}`,
    value,
    sigma,
    status,
  ])
  return paragraphs(
    [words.headline, wrap(words.details.join(' '))].filter(Boolean).join('\n'),
    `${table([['On the vehicle', 'Value', '1 sigma', 'Status'], ...rows], [1, 2])}\n${wrap(VEHICLE_READING)}`,
  )
}

function flawsSummary(result: CalibrationResult): string {
  const rows = flawRows(result).map(({ name, value, sigma, meaning = '' }) => [name, value, sigma, meaning])
  if (rows.length === 0) return ''
  return `${table([["Sensors' flaws", 'Value', '1 sigma'], ...rows], [1, 2])}\n${wrap(flawsReading(result))}`
}

function causesSummary(result: CalibrationResult): string {
  const cause = mainCause(result)
  if (!cause) return findingsSummary(result.findings)
  const others = result.findings.filter((finding) => finding !== cause)
  return paragraphs(
    `Main cause\n${findingsSummary([cause])}`,
    others.length > 0 ? `Other findings\n${findingsSummary(others)}` : '',
  )
}

export function changesTable({ change, axes }: Verification): string {
  const changes = changeByAxis(change)
  const rows = AXES.map((axis, i) => {
    const { sigma = 0, outcome = 'not-compared' } = axes[i] ?? {}
    const amounts = [changes[i] ?? 0, 2 * sigma].map((value) =>
      outcome === 'not-compared' ? '' : inUnits(i, value),
    )
    return [AXIS_NAMES[axis], ...amounts, outcome]
  })
  return table([['Axis', 'Change', '2 sigma', 'Outcome'], ...rows], [1, 2])
}

export const verificationSummary = (verification: Verification, against: string): string =>
  paragraphs(
    `Against ${against}\n${changesTable(verification)}`,
    wrap(`${OUTCOMES[verification.outcome]}. ${verification.message}`),
  )

/** A remedy that is one of `toldElsewhere` is not said twice. */
export function checksTable(checks: readonly Check[], toldElsewhere: readonly Finding[] = []): string {
  const lines = table(
    checks.map(({ status, label, value }) => [status === 'ok' ? 'ok' : status.toUpperCase(), label, value]),
  ).split('\n')
  const isNew = (remedy: string) => !toldElsewhere.some(({ message }) => message === remedy)
  return checks
    .map(({ remedy }, i) => `${lines[i] ?? ''}${remedy && isNew(remedy) ? `\n${wrap(remedy, '    ')}` : ''}`)
    .join('\n')
}

export function inspectionSummary(
  { imu, radar, checks, findings }: Inspection,
  origin: SourceOrigin,
): string {
  const span = ({ durationS, rateHz }: { durationS: number; rateHz: number }) =>
    `over ${fixed(durationS, 1)} s, at ${fixed(rateHz, 1)} Hz`
  const counts = [
    imu ? `${imu.samples} IMU samples ${span(imu)}` : 'No IMU samples',
    radar ? `${radar.scans} scans with ${radar.points} points ${span(radar)}` : 'No radar scans',
  ]
  return paragraphs(
    sourceSummary(origin),
    counts.join('\n'),
    checksTable(checks, findings),
    findingsSummary(findings),
  )
}
