export interface ChangedLine {
  /** In the old file, from 1. */
  line: number
  before: string
  after: string
}

/** What an update in place would do to a file. */
export interface UpdatePreview {
  /** The name of the export format that the file has. */
  format: string
  /** Which of the file's entries get which mount, in words. */
  summary: string[]
  warnings: string[]
  /** None if the file already holds these values. */
  changes: ChangedLine[]
  /** The options that had a say. */
  used: string[]
  /** Of the file as it was read and as it will be, so that only the change that was shown is made. */
  digest: string
}

/** These can hold several radars in one file. */
export const holdsSeveralRadars = (format: string): boolean => format === 'report' || format === 'json'
