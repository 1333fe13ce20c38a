import { turnsOf } from '../../shared/axes.ts'
import { FORMATS, type ExportOptions, type ExportSubject, type FormatName } from '../../shared/formats.ts'
import { writeReport } from './report/report.ts'
import type { ReveConsumer } from './reveAxes.ts'
import { inRosAxes, turnNotes } from './rosAxes.ts'
import type { Written } from './rosHeading.ts'
import { gradeOf, sealed } from './seal.ts'
import { meanScanNotes } from './timing.ts'
import { renderAaucnsRio } from './writers/aaucnsRio.ts'
import { renderAutoware } from './writers/autoware.ts'
import { writeBoresight } from './writers/boresight.ts'
import { renderEkfRioTc } from './writers/ekfRioTc.ts'
import { renderIkalibr } from './writers/ikalibr.ts'
import { writeJson } from './writers/json.ts'
import { renderKalibr } from './writers/kalibr.ts'
import { forReve } from './writers/reve.ts'
import { renderRio } from './writers/rio.ts'
import { renderRos1Tf, renderRos2Tf } from './writers/rosTf.ts'
import { writeTrajectory } from './writers/trajectory.ts'
import { renderUrdf } from './writers/urdf.ts'

type Writer = (subject: ExportSubject, options: ExportOptions) => Written

const asRecorded =
  (write: (subject: ExportSubject) => string): Writer =>
  (subject) => ({ text: write(subject), warnings: [] })

const forRos =
  (write: Writer): Writer =>
  (subject, options) => {
    const { text, warnings } = write(inRosAxes(subject, options), options)
    return {
      text,
      warnings: [...turnNotes(turnsOf(subject.origin, options)), ...meanScanNotes(subject), ...warnings],
    }
  }

const throughReve =
  (consumer: ReveConsumer, write: Writer): Writer =>
  (subject, options) =>
    forRos(write)(subject, forReve(consumer, options))

const WRITERS: Record<FormatName, Writer> = {
  boresight: asRecorded(writeBoresight),
  json: asRecorded(writeJson),
  rio: throughReve('rio', renderRio),
  'ekf-rio-tc': throughReve('ekf-rio-tc', renderEkfRioTc),
  'aaucns-rio': forRos(renderAaucnsRio),
  ikalibr: forRos(renderIkalibr),
  kalibr: forRos(renderKalibr),
  'ros1-tf': forRos(renderRos1Tf),
  'ros2-tf': forRos(renderRos2Tf),
  urdf: forRos(renderUrdf),
  autoware: forRos(renderAutoware),
  tum: asRecorded(writeTrajectory),
  report: asRecorded(writeReport),
}

/** A result that did not pass, or came from the simulator, says so at the top of the text. */
export function renderExport(
  format: FormatName,
  subject: ExportSubject,
  options: ExportOptions = {},
): Written {
  const { text, warnings } = WRITERS[format](subject, options)
  const kind = format === 'report' && subject.verification ? 'verification' : format
  return { text: sealed(text, FORMATS[format].language, { kind, grade: gradeOf(subject) }), warnings }
}

export const exportCalibration = (
  format: FormatName,
  subject: ExportSubject,
  options: ExportOptions = {},
): string => renderExport(format, subject, options).text
