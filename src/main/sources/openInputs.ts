import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import type { MessageLog } from './containers/MessageLog.ts'
import { fileKind } from './files/fileKind.ts'
import { listFolder, statPath } from './files/InputFile.ts'
import type { Input } from './Input.ts'
import type { RecordingRequest, Sensor } from './RecordingRequest.ts'
import { listOf } from './wording.ts'

// Each format's code is loaded only when it is met, which keeps start-up short.

const MAX_TABLES = 50
const EUROC_IMU = ['mav0/imu0/data.csv', 'imu0/data.csv']

/** The ROS recording at this path, if that is what it is. */
export async function openMessageLog(path: string): Promise<MessageLog | undefined> {
  if (basename(path) === 'metadata.yaml' && statPath(path).isFile()) return openMessageLog(dirname(path))
  if (statPath(path).isDirectory()) {
    const bags = listFolder(path).filter((name) => /\.bag(\.active)?$/i.test(name))
    if (bags.length > 1) throw new UserError(`${path} holds several bags: ${listOf(bags)}. Name one of them.`)
    return bags[0] === undefined ? undefined : openMessageLog(join(path, bags[0]))
  }
  if (fileKind(path) === 'ros1-bag') return (await import('./containers/ros1Bag.ts')).openRos1Bag(path)
  return undefined
}

async function tablesIn(folder: string, request: RecordingRequest, only?: Sensor): Promise<Input[]> {
  const { csvInputs } = await import('./csv/csvInput.ts')
  const names = listFolder(folder)
  const plainName = (sensor: Sensor) => names.find((name) => name.toLowerCase() === `${sensor}.csv`)
  const others = [
    ...names.filter((name) => /\.(csv|tsv|txt)$/i.test(name) && !/^(imu|radar)\.csv$/i.test(name)),
    ...EUROC_IMU.filter((name) => existsSync(join(folder, name))),
  ].slice(0, MAX_TABLES)
  const inputs = (only ? [only] : (['imu', 'radar'] as const)).flatMap((sensor) => {
    const name = plainName(sensor)
    if (name !== undefined) return openTextFile(join(folder, name), sensor)
    return others.flatMap((other) => {
      try {
        return csvInputs(join(folder, other), request, sensor, true)
      } catch (error) {
        // A folder may hold notes and results too.
        if (error instanceof UserError && !other.toLowerCase().startsWith(sensor)) return []
        throw error
      }
    })
  })
  function openTextFile(path: string, sensor: Sensor): Input[] {
    fileKind(path)
    return csvInputs(path, request, sensor)
  }
  const contents = names.length > 0 ? `It holds ${listOf(names)}.` : 'It is empty.'
  if (inputs.length > 0) return inputs.map((input) => ({ ...input, contents }))
  throw new UserError(
    `${folder} is not a recording${only ? ` with ${only} data` : ''}. ${contents} Name a folder with imu.csv ` +
      'and radar.csv, a rosbag2 folder, a bag or an MCAP file, or two files with --imu FILE --radar FILE.',
  )
}

/** `only` is the sensor that the path was named for. */
export async function openInputs(path: string, request: RecordingRequest, only?: Sensor): Promise<Input[]> {
  const log = await openMessageLog(path)
  if (log) return [await (await import('./containers/logInput.ts')).logInput(log, request)]
  if (statPath(path).isDirectory()) return tablesIn(path, request, only)
  return (await import('./csv/csvInput.ts')).csvInputs(path, request, only)
}
