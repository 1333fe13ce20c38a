import { turnsOf } from '../../shared/axes.ts'
import { FORMATS, type ExportOptions, type ExportSubject, type FormatName } from '../../shared/formats.ts'
import { writeReport } from './report/report.ts'
import type { ReveConsumer } from './reveAxes.ts'
import { inRosAxes, turnNotes } from './rosAxes.ts'
import type { Written } from './rosHeading.ts'
import { gradeOf, sealed } from './seal.ts'
import { meanScanNotes } from './timing.ts'
import { writeAaucnsRio } from './writers/aaucnsRio.ts'
import { writeAutoware } from './writers/autoware.ts'
import { writeBoresight } from './writers/boresight.ts'
import { writeEkfRioTc } from './writers/ekfRioTc.ts'
import { writeIkalibr } from './writers/ikalibr.ts'
import { writeJson } from './writers/json.ts'
import { writeKalibr } from './writers/kalibr.ts'
import { forReve } from './writers/reve.ts'
import { writeRio } from './writers/rio.ts'
import { writeRos1Tf, writeRos2Tf } from './writers/rosTf.ts'
import { writeTrajectory } from './writers/trajectory.ts'
import { writeUrdf } from './writers/urdf.ts'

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
  rio: throughReve('rio', writeRio),
  'ekf-rio-tc': throughReve('ekf-rio-tc', writeEkfRioTc),
  'aaucns-rio': forRos(writeAaucnsRio),
  ikalibr: forRos(writeIkalibr),
  kalibr: forRos(writeKalibr),
  'ros1-tf': forRos(writeRos1Tf),
  'ros2-tf': forRos(writeRos2Tf),
  urdf: forRos(writeUrdf),
  autoware: forRos(writeAutoware),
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
