import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { RecordingRequest, Sensor } from '../../shared/RecordingRequest.ts'
import { UserError } from '../../shared/UserError.ts'
import { csvInputs } from './csv/csvInput.ts'
import { joinedTables } from './csv/joinedTables.ts'
import { halfNamedBy } from './fields/imuLayout.ts'
import { fileKind } from './files/fileKind.ts'
import { listFolder } from './files/InputFile.ts'
import type { Input, Stream } from './Input.ts'
import { listOf, SENSOR_NAMES } from './wording.ts'

const MAX_FILES = 50
const EUROC_IMU = ['mav0/imu0/data.csv', 'imu0/data.csv']

/** Loose files in a folder: `imu.csv` and `radar.csv`, or else whichever files hold those sensors. */
export async function folderInputs(
  folder: string,
  request: RecordingRequest,
  only: Sensor | undefined,
  openFile: (path: string, sensor: Sensor) => Promise<Input[]>,
): Promise<Input[]> {
  const names = listFolder(folder)
  const others = [
    ...EUROC_IMU.filter((name) => existsSync(join(folder, name))),
    ...names.filter(
      (name) => /\.(csv|tsv|txt|dat|bin|ulg)$/i.test(name) && !/^(imu|radar)\.csv$/i.test(name),
    ),
  ].slice(0, MAX_FILES)
  const open = async (name: string, sensor: Sensor, stray: boolean): Promise<Input[]> => {
    const path = join(folder, name)
    try {
      const kind = fileKind(path)
      if (kind === 'text') return csvInputs(path, request, sensor, stray)
      if (kind === 'ti-capture' && sensor === 'imu') return []
      const own = (stream: Stream): Stream[] =>
        stream.sensor === sensor ? [{ ...stream, select: { ...stream.select, [`${sensor}File`]: path } }] : []
      return (await openFile(path, sensor))
        .map((input) => ({ ...input, streams: input.streams.flatMap(own) }))
        .filter(({ streams }) => streams.length > 0)
    } catch (error) {
      // A folder may hold notes and results too.
      if (stray && error instanceof UserError && !name.toLowerCase().startsWith(sensor)) return []
      throw error
    }
  }
  const inputs: Input[] = []
  for (const sensor of only ? [only] : (['imu', 'radar'] as const)) {
    const plain = names.find((name) => name.toLowerCase() === `${sensor}.csv`)
    const found: Input[] = []
    for (const name of plain === undefined ? others : [plain])
      found.push(...(await open(name, sensor, name !== plain)))
    // An export of a gyro's topic has the accelerometer's columns too, filled with zeros.
    const isWhole = ({ problem, name }: Stream) => !problem && !halfNamedBy(basename(name))
    const isMissing = sensor === 'imu' && !found.some(({ streams }) => streams.some(isWhole))
    const joined =
      isMissing && plain === undefined
        ? joinedTables(
            others.map((name) => join(folder, name)),
            request,
          )
        : []
    inputs.push(...(joined.length > 0 ? joined : found))
  }
  const contents = names.length > 0 ? `It holds ${listOf(names)}.` : 'It is empty.'
  if (inputs.length > 0) return inputs.map((input) => ({ ...input, contents }))
  throw new UserError(
    `${folder} is not a recording${only ? ` with ${SENSOR_NAMES[only]} data` : ''}. ${contents} Name a folder with ` +
      'imu.csv and radar.csv, a rosbag2 folder, a bag or an MCAP file, or two files with --imu FILE --radar FILE.',
  )
}
