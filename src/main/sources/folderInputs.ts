import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import { csvInputs } from './csv/csvInput.ts'
import { fileKind } from './files/fileKind.ts'
import { listFolder } from './files/InputFile.ts'
import type { Input } from './Input.ts'
import type { RecordingRequest, Sensor } from './RecordingRequest.ts'
import { tiInput } from './ti/tiInput.ts'
import { listOf, SENSOR_NAMES } from './wording.ts'

const MAX_FILES = 50
const EUROC_IMU = ['mav0/imu0/data.csv', 'imu0/data.csv']

/** Loose files in a folder: `imu.csv` and `radar.csv`, or else whichever files hold those sensors. */
export function folderInputs(folder: string, request: RecordingRequest, only?: Sensor): Input[] {
  const names = listFolder(folder)
  const others = [
    ...EUROC_IMU.filter((name) => existsSync(join(folder, name))),
    ...names.filter((name) => /\.(csv|tsv|txt|dat|bin)$/i.test(name) && !/^(imu|radar)\.csv$/i.test(name)),
  ].slice(0, MAX_FILES)
  const open = (name: string, sensor: Sensor, stray: boolean): Input[] => {
    const path = join(folder, name)
    if (fileKind(path) !== 'ti-capture') return csvInputs(path, request, sensor, stray)
    return sensor === 'radar' ? [tiInput(path, request)] : []
  }
  const inputs = (only ? [only] : (['imu', 'radar'] as const)).flatMap((sensor) => {
    const plain = names.find((name) => name.toLowerCase() === `${sensor}.csv`)
    if (plain !== undefined) return open(plain, sensor, false)
    return others.flatMap((name) => {
      try {
        return open(name, sensor, true)
      } catch (error) {
        // A folder may hold notes and results too.
        if (error instanceof UserError && !name.toLowerCase().startsWith(sensor)) return []
        throw error
      }
    })
  })
  const contents = names.length > 0 ? `It holds ${listOf(names)}.` : 'It is empty.'
  if (inputs.length > 0) return inputs.map((input) => ({ ...input, contents }))
  throw new UserError(
    `${folder} is not a recording${only ? ` with ${SENSOR_NAMES[only]} data` : ''}. ${contents} Name a folder with ` +
      'imu.csv and radar.csv, a rosbag2 folder, a bag or an MCAP file, or two files with --imu FILE --radar FILE.',
  )
}
