import { ACCEPTANCE_TITLES } from '../../../shared/acceptance.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import { highest, ofRadar } from '../../../shared/radars.ts'
import { headingInWords, TOP_VIEW_SIZE, topView } from '../../../shared/topView.ts'
import { placeOf } from '../radarPlace.ts'
import { html, type Markup } from './markup.ts'
import {
  ACCEPTANCE_TONES,
  banner,
  OUTCOMES,
  reportBody,
  reportPage,
  VERDICTS,
  type Banner,
} from './report.ts'

function statusOf({ result: { verdict }, verification, acceptance }: ExportSubject): Banner {
  if (verification && verdict !== 'fail') return OUTCOMES[verification.outcome]
  const outcome = verdict === 'pass' && acceptance?.outcome
  if (outcome !== 'outside' && outcome !== 'undetermined')
    return { title: VERDICTS[verdict].title, tone: verdict }
  return { title: ACCEPTANCE_TITLES[outcome], tone: ACCEPTANCE_TONES[outcome] }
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
          html`<g class="radar ${tones[index]}">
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
  const worst = highest(statuses, ({ tone }) => ['incomplete', 'fail'].indexOf(tone))
  const named = subjects
    .filter((_, i) => statuses[i]?.title === worst.title)
    .map(({ radarName }) => radarName)
  const row = (subject: ExportSubject, i: number) => {
    const [place, { title, tone }] = [placeIn(subject), statusOf(subject)]
    return html`<tr>
      <td>${i + 1}. ${subject.radarName}</td>
      <td>${place && headingInWords(place)}</td>
      <td class="${{ pass: '', neutral: '', incomplete: 'doubtful', fail: 'wrong' }[tone]}">${title}</td>
    </tr>`
  }
  return html`<h1>${subjects.length} radars, in one run</h1>
    ${banner(worst, `This goes for ${named.length === subjects.length ? 'all radars' : named.join(', ')}.`, ofRadar(subjects).origin.simulated ? ['These results are of simulated data.'] : [])}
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
  const parts = subjects.map(
    (subject, i) =>
      html`<article>${reportBody(subject, `Radar ${i + 1}: ${subject.radarName ?? ''}`)}</article>`,
  )
  return reportPage(ofRadar(subjects), `${subjects.length} radars`, html`${overview(subjects)}${parts}`)
}
