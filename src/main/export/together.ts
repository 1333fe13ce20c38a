import { holdsSeveralRadars } from '../../shared/exporting.ts'
import { FORMATS, type ExportOptions, type ExportSubject, type FormatName } from '../../shared/formats.ts'
import { highest, ofRadar } from '../../shared/radars.ts'
import { usageError } from '../../shared/UserError.ts'
import { renderExport } from './exportCalibration.ts'
import { writeJointReport } from './report/jointReport.ts'
import type { Written } from './rosHeading.ts'
import { gradeOf, sealed } from './seal.ts'
import { writeJson } from './writers/json.ts'

/** What names and grades a file of all these radars: the worst of them, without its name. */
export function commonSubject(subjects: readonly ExportSubject[]): ExportSubject {
  const worst = highest(subjects, ({ result }) => ['incomplete', 'fail'].indexOf(result.verdict))
  return subjects.length > 1 ? { ...worst, radarName: undefined } : worst
}

/** One file for all the radars of a run. */
export function renderTogether(
  format: FormatName,
  subjects: readonly ExportSubject[],
  options?: ExportOptions,
): Written {
  if (subjects.length === 1) return renderExport(format, ofRadar(subjects), options)
  if (!holdsSeveralRadars(format))
    throw usageError(`A file of the format ${FORMATS[format].title} holds one radar. Choose which.`)
  if (format === 'json') {
    const all = subjects.map((subject) => JSON.parse(writeJson(subject)) as unknown)
    return { text: `${JSON.stringify(all, null, 2)}\n`, warnings: [] }
  }
  const common = commonSubject(subjects)
  const seal = { kind: common.verification ? 'joint-verification' : 'joint-report', grade: gradeOf(common) }
  return { text: sealed(writeJointReport(subjects), 'html', seal), warnings: [] }
}
