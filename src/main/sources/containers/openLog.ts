import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { UserError } from '../../../shared/UserError.ts'
import { fileKind } from '../files/fileKind.ts'
import { listFolder, readStart, statPath } from '../files/InputFile.ts'
import { paceOf, type Pace } from '../Pace.ts'
import { listOf } from '../wording.ts'
import type { MessageLog } from './MessageLog.ts'

// Each format's code is loaded only when it is met, which keeps start-up short.

const LOG_FILE = /(?:_(\d+))?\.(bag|bag\.active|mcap|db3)(\.zstd)?$/i
const WAL_VERSION = 2

/**
 * Read in place if that is harmless. With a journal, SQLite would write into the user's folder; and it would
 * fill up a last page that is cut short with zeros, which pass for data.
 */
async function openDatabase(path: string, name: string, pace: Pace): Promise<MessageLog> {
  const { openDb3 } = await import('./db3.ts')
  const header = Buffer.concat([readStart(path, 20)], 20)
  const pageBytes = header.readUInt16BE(16) < 512 ? 65_536 : header.readUInt16BE(16)
  const { size } = statPath(path)
  const wholePages = size - (size % pageBytes)
  const journals = ['-wal', '-journal'].filter((suffix) => existsSync(path + suffix))
  const journalled = path === name && (journals.length > 0 || header[18] === WAL_VERSION)
  if (!journalled && wholePages === size) return openDb3(path, name)
  const { openCopiedLog, plainCopy } = await import('./copiedLog.ts')
  return openCopiedLog(name, plainCopy(path, wholePages, journals), (copy) => openDb3(copy, name), pace)
}

/** `name` is the user's file, of which `path` may be a working copy. */
async function openFile(path: string, pace: Pace, name = path): Promise<MessageLog | undefined> {
  const kind = fileKind(path, name)
  if (kind === 'ros1-bag') return (await import('./ros1Bag.ts')).openRos1Bag(path, name, pace)
  if (kind === 'mcap') return (await import('./mcap.ts')).openMcap(path, name, pace)
  if (kind === 'ulog') return (await import('./ulog.ts')).openUlog(path, name, pace)
  if (kind === 'topic-echo') return (await import('./topicEcho.ts')).openTopicEcho(path, name)
  if (kind === 'sqlite') return openDatabase(path, name, pace)
  if (kind !== 'zstd' || path !== name) return undefined
  const { openCopiedLog, unpackedCopy } = await import('./copiedLog.ts')
  return openCopiedLog(path, unpackedCopy(path), (copy, rest) => openLogFile(copy, rest, name), pace)
}

async function openLogFile(path: string, pace: Pace, name = path): Promise<MessageLog> {
  const log = await openFile(path, pace, name)
  if (log) return log
  throw new UserError(`${name} is not a ROS bag, an MCAP file or a .db3. If it is packed, unpack it first.`)
}

async function openFolder(folder: string, pace: Pace): Promise<MessageLog | undefined> {
  const names = listFolder(folder)
  // Playing a compressed recording leaves unpacked files beside the packed ones.
  const files = names.filter((name) => LOG_FILE.test(name) && !names.includes(`${name}.zstd`))
  const described = names.includes('metadata.yaml')
  if (names.some((name) => /^(imu|radar)\.csv$/i.test(name))) return undefined
  if (files.length === 0 && !described) return undefined
  const oneStem = new Set(files.map((name) => name.replace(LOG_FILE, ''))).size === 1
  if (files.length > 1 && !described && !(oneStem && LOG_FILE.exec(files[0] ?? '')?.[1] === '0')) {
    throw new UserError(`${folder} holds several recordings: ${listOf(files)}. Name one of them.`)
  }
  const { openSplitLog } = await import('./splitLog.ts')
  return openSplitLog(folder, files, described, (name, own) => openLogFile(join(folder, name), own), pace)
}

/** The ROS recording at this path, if that is what it is. The caller calls its `release` after a first look. */
export async function openLog(path: string, pace = paceOf()): Promise<MessageLog | undefined> {
  if (statPath(path).isDirectory()) return openFolder(path, pace)
  return basename(path) === 'metadata.yaml' ? openFolder(dirname(path), pace) : openFile(path, pace)
}
