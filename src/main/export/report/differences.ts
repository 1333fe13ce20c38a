import { acceptanceByAxis, hasLimits } from '../../../shared/acceptance.ts'
import { AXES, AXIS_NAMES } from '../../../shared/calibration/axes.ts'
import { statusesOf } from '../../../shared/calibration/estimate.ts'
import type { Verification } from '../../../shared/calibration/Verification.ts'
import { changeByAxis, fixed } from '../../../shared/figures.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import { unitOf } from './figures.ts'
import { html, type Markup } from './markup.ts'

interface Column {
  title: string
  cells: string[]
}

const OUTCOMES = { holds: 'holds', moved: 'MOVED', undetermined: 'cannot tell', 'not-compared': '–' }

function amount(axis: number, value: number | null | undefined, plus = '+'): string {
  if (typeof value !== 'number') return '–'
  const { name, perSi } = unitOf(axis)
  const digits = fixed(value * perSi, axis < 3 ? 2 : 1)
  return `${Number(digits) > 0 ? plus : ''}${digits.replace('-', '−')}${axis < 3 ? '' : ' '}${name}`
}

/** The result less the nominal mount, the calibration that was checked and the last result: those that there are. */
export function differencesTable({
  result,
  acceptance,
  verification,
  fromPrevious,
}: ExportSubject): Markup | false {
  const statuses = statusesOf(result)
  const changes = (title: string, { change, axes }: Partial<Verification>): Column[] =>
    !change || !axes
      ? []
      : [
          {
            title,
            cells: changeByAxis(change).map((value, i) =>
              amount(i, statuses[i] === 'unobservable' || axes[i]?.outcome === 'not-compared' ? null : value),
            ),
          },
          { title: 'Outcome', cells: axes.map(({ outcome }) => OUTCOMES[outcome]) },
        ]
  const axes = acceptance ? acceptanceByAxis(acceptance) : []
  const previous = verification ? undefined : fromPrevious
  const columns: Column[] = [
    ...(verification ? changes('From the checked one', verification) : []),
    ...(acceptance
      ? [{ title: 'From nominal', cells: axes.map(({ difference }, i) => amount(i, difference)) }]
      : []),
    ...(hasLimits(acceptance?.limits)
      ? [
          { title: 'Limit', cells: axes.map(({ limit }, i) => amount(i, limit, '±')) },
          {
            title: 'Judged',
            cells: axes.map(({ within }) => (within === null ? '–' : within ? 'within' : 'OUTSIDE')),
          },
        ]
      : []),
    ...(previous ? changes('From the last result', previous) : []),
  ]
  const cell = (text = '') => html`<td class="number ${/^[A-Z]+$/.test(text) && 'wrong'}">${text}</td>`
  const row = (name: string, i: number) =>
    html`<tr>
      <th scope="row">${name}</th>
      ${columns.map(({ cells }) => cell(cells[i]))}
    </tr>`
  const sources = [
    acceptance?.label && `The nominal mount is from ${acceptance.label}.`,
    previous && `The last result is ${previous.against}.`,
  ]
  return (
    columns.length > 0 &&
    html`<table>
        <thead>
          <tr>
            <th>IMU axis</th>
            ${columns.map(({ title }) => html`<th class="number">${title}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${AXES.map((axis, i) => row(AXIS_NAMES[axis], i))}
        </tbody>
      </table>
      <p class="muted">${sources.filter(Boolean).join(' ')}</p>`
  )
}
