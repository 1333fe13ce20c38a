import { ACCEPTANCE_TITLES } from '../../shared/acceptance.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { headingInWords } from '../../shared/topView.ts'
import { placeOf } from '../export/radarPlace.ts'
import { table } from './terminal.ts'

export const radarHeading = (radar: number, count: number, name = ''): string =>
  `${radar > 0 ? '\n' : ''}=== Radar ${radar + 1} of ${count}: ${name} ===\n`

/** The last thing on the screen, so that a radar that failed is not scrolled away by one that passed. */
export function radarsSummary(subjects: readonly ExportSubject[]): string {
  const rows = subjects.map(({ radarName = '', result, verification, acceptance }) => {
    const place = result.verdict === 'fail' ? undefined : placeOf(result)
    const codes = new Set(
      result.findings.filter(({ severity }) => severity !== 'info').map(({ code }) => code),
    )
    const limits = acceptance && acceptance.outcome !== 'no-limits' && ACCEPTANCE_TITLES[acceptance.outcome]
    return [
      `  ${radarName}`,
      (verification?.outcome ?? result.verdict).toUpperCase(),
      place ? headingInWords(place) : '',
      [limits, ...codes].filter(Boolean).join(', '),
    ]
  })
  return `\nAll ${subjects.length} radars\n${table(rows)}`
}
