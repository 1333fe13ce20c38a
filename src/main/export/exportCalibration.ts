import type { ExportOptions, ExportSubject, FormatName } from './formats.ts'
import { writeReport } from './report/report.ts'
import { writeAaucnsRio } from './writers/aaucnsRio.ts'
import { writeAutoware } from './writers/autoware.ts'
import { writeBoresight } from './writers/boresight.ts'
import { writeEkfRioTc } from './writers/ekfRioTc.ts'
import { writeIkalibr } from './writers/ikalibr.ts'
import { writeKalibr } from './writers/kalibr.ts'
import { writeRio } from './writers/rio.ts'
import { writeRos1Tf, writeRos2Tf } from './writers/rosTf.ts'
import { writeTrajectory } from './writers/trajectory.ts'
import { writeUrdf } from './writers/urdf.ts'

const WRITERS: Record<FormatName, (subject: ExportSubject, options: ExportOptions) => string> = {
  boresight: writeBoresight,
  rio: writeRio,
  'ekf-rio-tc': writeEkfRioTc,
  'aaucns-rio': writeAaucnsRio,
  ikalibr: writeIkalibr,
  kalibr: writeKalibr,
  'ros1-tf': writeRos1Tf,
  'ros2-tf': writeRos2Tf,
  urdf: writeUrdf,
  autoware: writeAutoware,
  tum: writeTrajectory,
  report: writeReport,
}

/** The file's text. A result that did not pass, or came from the simulator, says so at the top. */
export const exportCalibration = (
  format: FormatName,
  subject: ExportSubject,
  options: ExportOptions = {},
): string => WRITERS[format](subject, options)
