import { FORMATS, type ExportOptions, type FormatName } from '../../shared/formats.ts'
import { usageError } from '../../shared/UserError.ts'
import { renderExport } from '../export/exportCalibration.ts'
import type { Calibration } from './calibrating.ts'

/** The text of a file, which says at its top if the calibration did not pass. Show the warnings to your user. */
export function exportCalibration(
  format: FormatName,
  calibration: Calibration,
  options: ExportOptions = {},
): { text: string; warnings: string[] } {
  if (Object.hasOwn(FORMATS, format)) return renderExport(format, calibration, options)
  throw usageError(`There is no format ${format}. Choose one of ${Object.keys(FORMATS).join(', ')}.`)
}
