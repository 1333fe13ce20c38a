import { UserError } from '../../../shared/UserError.ts'
import { readStart } from './InputFile.ts'
import { decodeText } from './text.ts'

type FileKind = 'ros1-bag' | 'mcap' | 'sqlite' | 'zstd' | 'ulog' | 'topic-echo' | 'ti-capture' | 'text'

const SIGNATURES: [signature: string, kind: FileKind][] = [
  ['#ROSBAG V2.0\n', 'ros1-bag'],
  ['\x89MCAP0\r\n', 'mcap'],
  ['ULog\x01\x12\x35', 'ulog'],
  ['SQLite format 3\0', 'sqlite'],
  ['\x28\xb5\x2f\xfd', 'zstd'],
]

const FOREIGN: [signature: string, advice: string][] = [
  ['#ROSBAG V2.0\r', 'is a ROS bag that was copied as text, which altered it. Copy it again in binary mode'],
  ['#ROSBAG V1', 'is a ROS bag of version 1. Convert it with "rosbag fix"'],
  ['#ROSRECORD', 'is a ROS bag of version 1. Convert it with "rosbag fix"'],
  [
    '\xa3\x95\x80\x80',
    'is an ArduPilot log. Export its IMU messages as CSV, for instance with mavlogdump.py',
  ],
  ['PK\x03\x04', 'is a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'is a spreadsheet or another office document. Save the sheet as CSV'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first'],
  ['\xfd7zXZ', 'is compressed with xz. Unpack it first'],
  ['version https://git-lfs', 'is only a Git LFS pointer. Fetch the file itself with "git lfs pull"'],
]

/** A message's header as YAML, or two messages that begin alike. */
const ECHO = /^header:\s+(seq|stamp):|^---\s+(\w+):[^]*^---\s+\2:/m

export const TI_MAGIC = Buffer.from([2, 1, 4, 3, 6, 5, 8, 7])

/** By content, whatever the file is called. Throws `UserError` if it is no kind of recording. */
export function fileKind(path: string, name = path): FileKind {
  const bytes = readStart(path, 1 << 17)
  if (bytes.length === 0)
    throw new UserError(`${name} is empty. Record again, or check that it was copied whole.`)
  const start = bytes.toString('latin1')
  const kind = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1]
  if (kind) return kind
  if (SIGNATURES.some(([signature]) => signature.startsWith(start))) {
    throw new UserError(`${name} is cut off after ${bytes.length} bytes. Copy it again, or record again.`)
  }
  const advice = FOREIGN.find(([signature]) => start.startsWith(signature))?.[1]
  if (advice) throw new UserError(`${name} ${advice}.`)
  if (bytes.includes(TI_MAGIC)) return 'ti-capture'
  const text = decodeText(bytes.subarray(0, 2048))
  if (text.replace(/[^\p{Cc}\ufffd]|\s/gu, '').length < text.length / 50 + 1)
    return ECHO.test(decodeText(bytes.subarray(0, 1 << 15))) ? 'topic-echo' : 'text'
  throw new UserError(
    `${name} is not a kind of recording that Boresight reads. ` +
      'Name a ROS 1 bag, an MCAP file, a rosbag2 folder, a ULog, CSV files or a raw TI capture.',
  )
}
