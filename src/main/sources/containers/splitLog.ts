import { basename, join } from 'node:path'
import { sum } from '../../../shared/math/statistics.ts'
import { UserError } from '../../../shared/UserError.ts'
import { statPath } from '../files/InputFile.ts'
import { readTextFile } from '../files/text.ts'
import { LimitError } from '../limits.ts'
import { between, type Pace } from '../Pace.ts'
import { member } from '../ros/values.ts'
import { listOf } from '../wording.ts'
import type { MessageLog } from './MessageLog.ts'

/** The files that rosbag2's metadata lists. All else in it is in the files too, so a damaged one does no harm. */
async function listedFiles(folder: string): Promise<string[]> {
  const { parse } = await import('yaml')
  try {
    const metadata: unknown = parse(readTextFile(join(folder, 'metadata.yaml')), { logLevel: 'error' })
    const paths = member(member(metadata, 'rosbag2_bagfile_information'), 'relative_file_paths')
    return Array.isArray(paths) ? paths.map((path) => basename(String(path))) : []
  } catch {
    return []
  }
}

/** The files of a folder, in order, as one log. Parts that are missing or unreadable are reported and left out. */
export async function openSplitLog(
  folder: string,
  present: string[],
  described: boolean,
  open: (name: string, pace: Pace) => Promise<MessageLog>,
  pace: Pace,
): Promise<MessageLog | undefined> {
  const unpackedName = (name: string) => name.replace(/\.zstd$/, '')
  const listed = described ? await listedFiles(folder) : []
  const among = (names: string[]) => (name: string) => names.map(unpackedName).includes(unpackedName(name))
  // A folder whose files have been renamed is read all the same.
  const renamed = present.length > 0 && !listed.some(among(present))
  const absent = renamed ? [] : listed.filter((name) => !among(present)(name))
  const problems =
    absent.length > 0 ? [`${folder} lacks ${listOf(absent)}. Copy the whole folder again.`] : []
  const parts: { log: MessageLog; size: number }[] = []
  const release = async () => {
    for (const { log } of parts) await log.release?.()
  }
  const names = renamed ? present : present.filter(among(listed))
  for (const [i, name] of names.entries()) {
    try {
      const log = await open(name, between(pace, i / names.length, (i + 1) / names.length))
      parts.push({ log, size: statPath(join(folder, name)).size })
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof LimitError) {
        await release()
        throw error
      }
      problems.push(error.message)
    }
  }
  const [first] = parts
  if (!first && problems.length > 0) throw new UserError(problems.slice(0, 3).join(' '))
  if (!first) return undefined
  const total = sum(parts.map(({ size }) => size))
  return {
    format: first.log.format === 'ros1-bag' ? first.log.format : 'rosbag2',
    topics: parts.flatMap(({ log }) => log.topics),
    cutOff: parts.some(({ log }) => log.cutOff),
    release,
    async *read(wanted, notes) {
      for (const problem of problems) notes.add('missing-part', 'warning', `${problem} The rest is used.`)
      let done = 0
      for (const { log, size } of parts) {
        for await (const { messages, progress } of log.read(wanted, notes)) {
          yield { messages, progress: (done + progress * size) / total }
        }
        done += size
      }
    },
  }
}
