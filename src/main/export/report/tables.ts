import { AXES, AXIS_NAMES } from '../../../shared/calibration/axes.ts'
import { isSettled, sigmasOf, statusesOf } from '../../../shared/calibration/estimate.ts'
import type { AxisStatus, CalibrationResult } from '../../../shared/calibration/result.ts'
import { toleranceByAxis } from '../../../shared/calibration/settings.ts'
import { flawRows, flawsReading } from '../../../shared/explain/flaws.ts'
import {
  BUDGET_READING,
  budgetByAxis,
  isMeasured,
  OPINION_READING,
  opinionByAxis,
  sharesInWords,
  sigmasShown,
} from '../../../shared/explain/uncertainty.ts'
import { VEHICLE_READING, vehicleInWords } from '../../../shared/explain/vehicle.ts'
import { fixed } from '../../../shared/figures.ts'
import { unitOf } from './figures.ts'
import { html, type Markup } from './markup.ts'

const figure = (text = '–'): Markup => html`<td class="number">${text}</td>`
const figureHeads = (...labels: string[]): Markup[] =>
  labels.map((label) => html`<th class="number">${label}</th>`)

function amount(axis: number, si: number | undefined): Markup {
  const { name, perSi } = unitOf(axis)
  return figure(
    si === undefined ? si : axis < 3 ? fixed(si * perSi, 2) + name : `${fixed(si * perSi, 1)} ${name}`,
  )
}

/** When the fit has failed, a small sigma proves nothing. */
const statusCell = (status: AxisStatus, { verdict }: CalibrationResult): Markup =>
  html`<td class="number ${!isSettled(status) && 'doubtful'}">
    ${isMeasured(status) && verdict === 'fail' ? 'not trusted' : status}
  </td>`

const table = (
  corner: string,
  heads: Markup[],
  rows: [label: string, ...cells: Markup[]][],
  kind = '',
): Markup =>
  html`<table class="whole ${kind}">
    <thead>
      <tr>
        <th>${corner}</th>
        ${heads}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        ([label, ...cells]) =>
          html`<tr>
            <th scope="row">${label}</th>
            ${cells}
          </tr>`,
      )}
    </tbody>
  </table>`

export function uncertaintyTable(result: CalibrationResult): Markup {
  const [sigmas, statuses] = [sigmasOf(result), statusesOf(result)]
  const [tolerances, count] = [toleranceByAxis(result.tolerances), sigmasShown(result, result.tolerances)]
  return table(
    'IMU axis',
    figureHeads('1σ', `${count}σ`, 'Tolerance', 'Status'),
    AXES.map((axis, i) => [
      AXIS_NAMES[axis],
      ...[1, count].map((times) => amount(i, isMeasured(statuses[i]) ? times * (sigmas[i] ?? 0) : undefined)),
      amount(i, tolerances[i]),
      statusCell(statuses[i] ?? 'unobservable', result),
    ]),
  )
}

export function vehicleTable(result: CalibrationResult): Markup | false {
  const words = vehicleInWords(result)
  if (!words) return false
  return html`<p class="headline">${words.headline}</p>
    <p>${words.details.join(' ')}</p>
    ${table(
      'Against the vehicle',
      figureHeads('Value', '1σ', 'Status'),
      words.rows.map(({ sensor, name, value, sigma, status }) => [
        `${sensor}: ${name.toLowerCase()}`,
        figure(value),
        figure(sigma),
        statusCell(status, result),
      ]),
      'wide',
    )}
    <p class="muted">${VEHICLE_READING}</p>`
}

export function budgetTable(result: CalibrationResult): Markup | false {
  const [budget, opinions] = [budgetByAxis(result), opinionByAxis(result)]
  if (budget.flat().length === 0) return false
  return html`<p class="muted">${BUDGET_READING} ${OPINION_READING}</p>
    ${table(
      'IMU axis',
      [html`<th>Shares of the variance</th>`, ...figureHeads('Filter less result', 'Its 1σ')],
      AXES.map((axis, i) => [
        AXIS_NAMES[axis],
        html`<td>${sharesInWords(budget[i] ?? []) || '–'}</td>`,
        amount(i, opinions[i]?.change),
        amount(i, opinions[i]?.sigma),
      ]),
    )}`
}

export function flawsTable(result: CalibrationResult): Markup | false {
  const rows = flawRows(result)
  if (rows.length === 0) return false
  return html`<p class="muted">${flawsReading(result)}</p>
    ${table(
      'Flaw',
      [...figureHeads('Value', '1σ'), html`<th>Remark</th>`],
      rows.map(({ name, value, sigma, meaning }) => [
        name,
        figure(value),
        figure(sigma),
        html`<td>${meaning}</td>`,
      ]),
      'wide',
    )}`
}
