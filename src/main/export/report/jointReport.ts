import { ACCEPTANCE_TITLES } from '../../../shared/acceptance.ts'
import { concernOf, highest } from '../../../shared/radars.ts'
import { headingInWords, TOP_VIEW_SIZE, topView } from '../../../shared/topView.ts'
import type { Verdict } from '../../engine/calibration/result.ts'
import type { ExportSubject } from '../formats.ts'
import { placeOf } from '../radarPlace.ts'
import { html, Markup } from './markup.ts'
import { writeReport } from './report.ts'

interface Status {
  word: string
  tone: Verdict
}

const OUTCOMES = {
  holds: { word: 'Verified', tone: 'pass' },
  moved: { word: 'Moved', tone: 'fail' },
  undetermined: { word: 'Not verified', tone: 'incomplete' },
} as const
const VERDICTS = { pass: 'Pass', incomplete: 'Incomplete', fail: 'Fail' }

function statusOf({ result: { verdict }, verification, acceptance }: ExportSubject): Status {
  if (verification && verdict !== 'fail') return OUTCOMES[verification.outcome]
  if (verdict !== 'pass' || !acceptance || acceptance.within || acceptance.outcome === 'no-limits')
    return { word: VERDICTS[verdict], tone: verdict }
  return {
    word: ACCEPTANCE_TITLES[acceptance.outcome],
    tone: acceptance.within === false ? 'fail' : 'incomplete',
  }
}

const placeIn = ({ result }: ExportSubject) => (result.verdict === 'fail' ? undefined : placeOf(result))

function picture(subjects: readonly ExportSubject[]): Markup {
  const { body, imu, radars } = topView(subjects.map(placeIn))
  const tones = subjects.map((subject) => statusOf(subject).tone)
  return html`<figure>
    <svg viewBox="0 0 ${TOP_VIEW_SIZE} ${TOP_VIEW_SIZE}" role="img" aria-label="The radars from above">
      <rect class="frame" x="${body.x}" y="${body.y}" width="${body.width}" height="${body.height}" rx="12" />
      <rect class="imu" x="${imu.x - 4}" y="${imu.y - 4}" width="8" height="8" />
      ${radars.map(
        ({ index, x, y, field, tag }) =>
          html`<g class="${tones[index]}" style="fill: var(--ink)">
            <path d="${field}" fill-opacity="0.2" />
            <circle cx="${x}" cy="${y}" r="4" />
            <text x="${tag.x}" y="${tag.y + 3}" text-anchor="middle">${index + 1}</text>
          </g>`,
      )}
    </svg>
    <figcaption>
      From above, with ahead at the top. The square is the IMU. Each fan is about where a radar finds targets.
    </figcaption>
  </figure>`
}

function overview(subjects: readonly ExportSubject[]): Markup {
  const statuses = subjects.map(statusOf)
  const worst = highest(statuses, ({ tone }) => concernOf({ verdict: tone, outcome: null }))
  const named = subjects.filter((_, i) => statuses[i]?.word === worst.word).map(({ radarName }) => radarName)
  const row = (subject: ExportSubject, i: number) => {
    const [place, { word, tone }] = [placeIn(subject), statusOf(subject)]
    return html`<tr>
      <td>${i + 1}. ${subject.radarName}</td>
      <td>${place && headingInWords(place)}</td>
      <td class="${{ pass: '', incomplete: 'doubtful', fail: 'wrong' }[tone]}">${word}</td>
    </tr>`
  }
  return html`<h1>${subjects.length} radars, in one run</h1>
    <div class="verdict ${worst.tone}">
      <p>
        <strong>${worst.word}:</strong> ${named.length === subjects.length ? 'all radars' : named.join(', ')}.
      </p>
      ${subjects.some(({ origin }) => origin.simulated) && html`<p><b>These results are of simulated data.</b></p>`}
    </div>
    <table>
      <thead>
        <tr>
          <th>Radar</th>
          <th>Direction</th>
          <th>Result</th>
        </tr>
      </thead>
      <tbody>
        ${subjects.map(row)}
      </tbody>
    </table>
    ${picture(subjects)}`
}

/** One page for a run with several radars: all of them at a glance, and then each in full. */
export function writeJointReport(subjects: readonly ExportSubject[]): string {
  const pages = subjects.map((subject) => writeReport(subject).split(/<\/?main>/))
  const parts = pages.map(
    ([, body = '']) =>
      html`<article style="break-before: page; margin-top: 12mm">${new Markup(body)}</article>`,
  )
  return `${pages[0]?.[0] ?? ''}<main>${html`${overview(subjects)}${parts}`.text}</main>${pages[0]?.[2] ?? ''}`
}
