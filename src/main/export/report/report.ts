import { ACCEPTANCE_TITLES } from '../../../shared/acceptance.ts'
import type { CalibrationResult, Verdict } from '../../../shared/calibration/result.ts'
import type { Verification } from '../../../shared/calibration/Verification.ts'
import { scanDelayNote } from '../../../shared/explain/flaws.ts'
import { mainCause } from '../../../shared/explain/mainCause.ts'
import { PARTS_READING, PARTS_TITLE } from '../../../shared/explain/plots.ts'
import { sigmasShown } from '../../../shared/explain/uncertainty.ts'
import { fixed } from '../../../shared/figures.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import { fromQuaternion, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { degrees } from '../../../shared/math/units.ts'
import type { StreamOrigin } from '../../../shared/origin.ts'
import { isDatedByProcessing } from '../../../shared/session.ts'
import { VERSION } from '../../version.ts'
import { cautions, inWords } from '../heading.ts'
import { dayOf, identityOf } from '../identity.ts'
import { differencesTable } from './differences.ts'
import { convergenceFigures, evidenceFigures, partFigures } from './figures.ts'
import { html, type Markup } from './markup.ts'
import { mountPicture } from './mountPicture.ts'
import { STYLE } from './style.ts'
import { budgetTable, flawsTable, uncertaintyTable, vehicleTable } from './tables.ts'

export const VERDICTS: Record<Verdict, { title: string; meaning: string }> = {
  pass: {
    title: 'Pass',
    meaning: 'Every axis is within tolerance or was given, and the checks on the fit hold.',
  },
  incomplete: { title: 'Incomplete', meaning: 'Nothing contradicts the fit, but some axes are not settled.' },
  fail: { title: 'Fail', meaning: 'The data contradict a rigid mount, or the model does not fit them.' },
}

export interface Banner {
  title: string
  tone: Verdict | 'neutral'
}

export const OUTCOMES: Record<Verification['outcome'], Banner> = {
  holds: { title: 'Verified', tone: 'pass' },
  moved: { title: 'Moved', tone: 'fail' },
  undetermined: { title: 'Not verified', tone: 'incomplete' },
}
/** The first release needed no more of a verification than its words. */
const bannerOf = ({ outcome }: Partial<Verification>): Banner =>
  outcome ? OUTCOMES[outcome] : { title: 'Checked', tone: 'neutral' }

export const ACCEPTANCE_TONES = { within: 'pass', outside: 'fail', undetermined: 'incomplete' } as const

type Row = [label: string, value: string | undefined | null | false]

export const writeReport = (subject: ExportSubject): string =>
  reportPage(subject, new Map(identityOf(subject)).get('Radar'), reportBody(subject))

const headingOf = ({ verification }: ExportSubject) =>
  `Radar–IMU ${verification ? 'verification' : 'calibration'}`

/** One page that needs nothing else: no script, no font, no image. Each sheet names the unit and `radars`. */
export function reportPage(subject: ExportSubject, radars: string | undefined, body: Markup): string {
  const name = [subject.rig?.name ?? subject.origin.location, subject.rig?.serial].filter(Boolean).join(' · ')
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${headingOf(subject)}: ${name}</title>
        <style>
          ${STYLE}
        </style>
      </head>
      <body>
        <header>
          <div>${[name, radars, dayOf(subject)].filter(Boolean).join(' · ')}</div>
        </header>
        <main>${body}</main>
      </body>
    </html>`
  return `${page.text}\n`
}

export function reportBody(subject: ExportSubject, heading = headingOf(subject)): Markup {
  const { result, verification, acceptance } = subject
  const { title, meaning } = VERDICTS[result.verdict]
  const identity = new Map(identityOf(subject))
  const isOnlyACheck = !!verification && result.verdict === 'incomplete'
  const cause = isOnlyACheck ? undefined : mainCause(result)?.message
  const stressed = [
    ...(cause ? [`Main cause: ${cause}`] : []),
    ...cautions(subject).filter((line) => line !== cause),
  ]
  return html`<h1>${heading}</h1>
    ${unitFacts(identity)}
    ${verification && banner(bannerOf(verification), `Against ${verification.against}: ${verification.message}`)}
    ${banner(
      {
        title: verification ? `This run as a calibration: ${result.verdict}` : title,
        tone: isOnlyACheck ? 'neutral' : result.verdict,
      },
      isOnlyACheck
        ? 'A check may be shorter than a calibration. Do not take the mount below for a new one.'
        : meaning,
      stressed,
    )}
    ${acceptance && acceptance.outcome !== 'no-limits' && banner({ title: ACCEPTANCE_TITLES[acceptance.outcome], tone: ACCEPTANCE_TONES[acceptance.outcome] }, acceptance.message)}
    ${section('On the vehicle', vehicleTable(result))}
    <h2>Mount</h2>
    <p>${inWords(result).join(' ')}</p>
    ${mountPicture(subject)} ${table(mountRows(result))}
    <p class="muted">
      The radar's pose in the IMU frame, in the axes of the data as recorded: p<sub>imu</sub> = R · p<sub
        >radar</sub
      >
      + t, with R = Rz(yaw) · Ry(pitch) · Rx(roll) and a Hamilton quaternion. IMU time = radar time + offset.
      ${scanDelayNote(result)}
    </p>
    ${section('Differences', differencesTable(subject))}
    <h2>Uncertainty</h2>
    ${uncertaintyTable(result)}
    ${section('Findings', result.findings.length > 0 && table(findingRows(result)))}
    <h2>Run</h2>
    ${table(runRows(subject))} ${signatures(subject)}
    ${section('What the uncertainty comes from, and a second opinion', budgetTable(result))}
    ${section("The sensors' flaws", flawsTable(result))}
    ${figures(PARTS_TITLE, PARTS_READING, partFigures(subject))}
    ${figures('Evidence', '', evidenceFigures(subject))}
    ${figures(
      'Convergence',
      `Each live estimate less the final value, with its ±${sigmasShown(result, result.tolerances)}σ band. The dashed lines are the tolerance.`,
      convergenceFigures(subject),
    )}`
}

export const banner = ({ title, tone }: Banner, meaning: string, stressed: string[] = []): Markup =>
  html`<div class="verdict ${tone}">
    <p><strong>${title}.</strong> ${meaning}</p>
    ${stressed.map((line) => html`<p><b>${line}</b></p>`)}
  </div>`

/** What Boresight was not told has a line to be filled in by hand. */
function unitFacts(identity: Map<string, string>): Markup {
  const labels = new Set(['Rig', 'Serial number', 'Radar', 'Operator', 'Recorded', ...identity.keys()])
  const fact = (label: string) =>
    html`<div>
      <dt>${label}</dt>
      <dd class="${!identity.has(label) && 'blank'}">${identity.get(label)}</dd>
    </div>`
  return html`<dl class="unit">${[...labels].map(fact)}</dl>`
}

function signatures({ operator, verification }: ExportSubject): Markup {
  const line = (role: string, name?: string) =>
    html`<div><span>${name}</span>${role}</div>
      <div><span></span>Date</div>
      <div><span></span>Signature</div>`
  return html`<section class="signatures" aria-label="Signatures">
    ${line(verification ? 'Verified by' : 'Calibrated by', operator)} ${line('Approved by')}
  </section>`
}

const section = (title: string, content: Markup | false): Markup | false =>
  content &&
  html`<h2>${title}</h2>
    ${content}`

const figures = (title: string, lead: string, charts: Markup[]): Markup | false =>
  section(title, charts.length > 0 && html`${lead && html`<p class="muted">${lead}</p>`}${charts}`)

function table(rows: Row[]): Markup {
  const row = ([label, value]: Row) =>
    value &&
    html`<tr>
      <th scope="row">${label}</th>
      <td>${value}</td>
    </tr>`
  return html`<table>
    <tbody>
      ${rows.map(row)}
    </tbody>
  </table>`
}

const figuresOf = (values: readonly number[], places: number, unit = ''): string =>
  values.map((value) => fixed(value, places) + unit).join(', ')

const mountRows = ({ rotation, translation, timeOffset }: CalibrationResult): Row[] => [
  ['Roll, pitch, yaw', figuresOf(toRollPitchYaw(fromQuaternion(rotation.xyzw)).map(degrees), 2, '°')],
  ['Quaternion x, y, z, w', figuresOf(rotation.xyzw, 6)],
  ['Lever arm x, y, z', figuresOf(translation.m, 4, ' m')],
  ['Time offset', figuresOf([1000 * timeOffset.s], 2, ' ms')],
]

const findingRows = ({ findings }: CalibrationResult): Row[] =>
  findings.map(({ severity, code, message }) => [`${severity}: ${code}`, message])

function runRows({ result, origin, notes, recordedAt }: ExportSubject): Row[] {
  const { data, biases, noise } = result
  const stream = (from: StreamOrigin | null) => from && `${from.name} (${from.type}); clock: ${from.clock}`
  return [
    [isDatedByProcessing(origin) ? 'Processed' : 'Recorded', recordedAt],
    ['Source', `${origin.location} (${origin.format})`],
    ['IMU', stream(origin.imu)],
    ['Radar', stream(origin.radar)],
    [
      'Data',
      `${data.durationS.toFixed(1)} s; ${data.imuSamples} IMU samples; ${data.scans} scans; ` +
        `${data.points} points, of which ${(100 * data.inlierFraction).toFixed(0)} % fit`,
    ],
    ['Gyro bias', biases && `${figuresOf(biases.gyroRadS, 4)} rad/s`],
    ['Accelerometer bias', biases && `${figuresOf(biases.accelMps2, 3)} m/s²`],
    [
      'Radar noise',
      noise &&
        `Doppler ${noise.dopplerMps.toFixed(3)} m/s, azimuth ${noise.azimuthDeg.toFixed(1)}°, ` +
          `elevation ${noise.elevationDeg.toFixed(1)}°`,
    ],
    ['Notes', notes],
    ['Software', `Boresight ${VERSION}`],
  ]
}
