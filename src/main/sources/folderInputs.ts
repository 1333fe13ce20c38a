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
import { tiInput } from './ti/tiInput.ts'
import { listOf, SENSOR_NAMES } from './wording.ts'

const MAX_FILES = 50
const EUROC_IMU = ['mav0/imu0/data.csv', 'imu0/data.csv']

/** A file that may hold a sensor. It is `stray` unless it is called `imu.csv` or `radar.csv`. */
interface Loose {
  path: string
  sensor: Sensor
  stray: boolean
}

function looseFiles(folder: string, only?: Sensor): Loose[] {
  const names = listFolder(folder)
  const others = [
    ...EUROC_IMU.filter((name) => existsSync(join(folder, name))),
    ...names.filter(
      (name) => /\.(csv|tsv|txt|dat|bin|ulg)$/i.test(name) && !/^(imu|radar)\.csv$/i.test(name),
    ),
  ].slice(0, MAX_FILES)
  return (only ? [only] : (['imu', 'radar'] as const)).flatMap((sensor) => {
    const plain = names.find((name) => name.toLowerCase() === `${sensor}.csv`)
    const stray = plain === undefined
    return (stray ? others : [plain]).map((name) => ({ path: join(folder, name), sensor, stray }))
  })
}

/** A folder may hold notes and results too. */
function passOver({ path, sensor, stray }: Loose, error: unknown): Input[] {
  if (stray && error instanceof UserError && !basename(path).toLowerCase().startsWith(sensor)) return []
  throw error
}

/** A table or a TI capture. Null for a log, which cannot be opened without waiting. */
function openPlain(file: Loose, request: RecordingRequest): Input[] | null {
  const { path, sensor, stray } = file
  try {
    const kind = fileKind(path)
    if (kind === 'text') return csvInputs(path, request, sensor, stray)
    if (kind === 'ti-capture') return sensor === 'radar' ? [tiInput(path, request)] : []
    return null
  } catch (error) {
    return passOver(file, error)
  }
}

/** Loose files in a folder: `imu.csv` and `radar.csv`, or else whichever files hold those sensors. */
export async function openLooseFiles(
  folder: string,
  request: RecordingRequest,
  only: Sensor | undefined,
  openLog: (path: string, sensor: Sensor) => Promise<Input[]>,
): Promise<Input[]> {
  // A log is listed once for each sensor, and opening it can mean reading all of it.
  const logs = new Map<string, Promise<Input[]>>()
  const openOnce = ({ path, sensor }: Loose): Promise<Input[]> => {
    const log = logs.get(path) ?? openLog(path, sensor)
    logs.set(path, log)
    return log
  }
  const opened = []
  for (const file of looseFiles(folder, only)) {
    const inputs =
      openPlain(file, request) ??
      ownStreams(file, await openOnce(file).catch((error: unknown) => passOver(file, error)))
    opened.push({ ...file, inputs })
  }
  return gathered(folder, request, only, opened)
}

/** @deprecated Use `openLooseFiles`, which also reads logs. */
export function folderInputs(folder: string, request: RecordingRequest, only?: Sensor): Input[] {
  const opened = looseFiles(folder, only).map((file) => ({ ...file, inputs: openPlain(file, request) ?? [] }))
  return gathered(folder, request, only, opened)
}

function ownStreams({ path, sensor }: Loose, inputs: Input[]): Input[] {
  const own = (stream: Stream): Stream[] =>
    stream.sensor === sensor ? [{ ...stream, select: { ...stream.select, [`${sensor}File`]: path } }] : []
  return inputs
    .map((input) => ({ ...input, streams: input.streams.flatMap(own) }))
    .filter(({ streams }) => streams.length > 0)
}

function gathered(
  folder: string,
  request: RecordingRequest,
  only: Sensor | undefined,
  opened: (Loose & { inputs: Input[] })[],
): Input[] {
  const inputsOf = (wanted: Sensor) =>
    opened.flatMap(({ sensor, inputs }) => (sensor === wanted ? inputs : []))
  // An export of a gyro's topic has the accelerometer's columns too, filled with zeros.
  const isWhole = ({ problem, name }: Stream) => !problem && !halfNamedBy(basename(name))
  const halves = inputsOf('imu').some(({ streams }) => streams.some(isWhole))
    ? []
    : opened.flatMap(({ path, sensor, stray }) => (sensor === 'imu' && stray ? path : []))
  const joined = halves.length > 0 ? joinedTables(halves, request) : []
  const inputs = [...(joined.length > 0 ? joined : inputsOf('imu')), ...inputsOf('radar')]
  const names = listFolder(folder)
  const contents = names.length > 0 ? `It holds ${listOf(names)}.` : 'It is empty.'
  if (inputs.length > 0) return inputs.map((input) => ({ ...input, contents }))
  throw new UserError(
    `${folder} is not a recording${only ? ` with ${SENSOR_NAMES[only]} data` : ''}. ${contents} Name a folder with ` +
      'imu.csv and radar.csv, a rosbag2 folder, a bag or an MCAP file, or two files with --imu FILE --radar FILE.',
  )
}
