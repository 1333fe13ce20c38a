/** The folder that an upload was put in; see `Transfers`. */
const UPLOAD_FOLDER = String.raw`[/\\]boresight-transfers-[\w-]+[/\\][\da-f-]{36}`
const AT_START = new RegExp(String.raw`^.*${UPLOAD_FOLDER}([/\\]|$)`, 's')
/** A folder above it may have one space in its name, as a Windows user's often has. */
const IN_TEXT = new RegExp(
  String.raw`(?:\b[A-Za-z]:(?:\\[^\\\s]+(?: [^\\\s]+)?)*|(?:/[^/\s]+)*)${UPLOAD_FOLDER}([/\\]?)`,
  'g',
)
const UPLOADED = 'the uploaded files'

export const baseName = (path: string): string => /([^/\\]+)[/\\]*$/.exec(path)?.[1] ?? path

/** An uploaded file goes by the name that the user knows, since its place on the server means nothing. */
export const shownPath = (path: string): string => path.replace(AT_START, '') || UPLOADED

export const withShownPaths = (text: string): string =>
  text.includes('boresight-transfers-') ? text.replace(IN_TEXT, (_, slash) => (slash ? '' : UPLOADED)) : text

/** Safe on every file system, and short enough for four of them in one name. The end of a serial number is kept. */
export function fileNamePart(text = ''): string {
  const marks = Array.from(
    text
      .normalize()
      .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')
      .replace(/^-|-$/g, ''),
  ).slice(-200)
  while (new TextEncoder().encode(marks.join('')).length > 50) marks.splice(marks.length >> 1, 1)
  return marks.join('')
}
