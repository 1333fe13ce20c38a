import { createHash } from 'node:crypto'
import { createReadStream, existsSync } from 'node:fs'
import { appendFile, mkdir, readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Mount } from '../../shared/calibration/Mount.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import { toQuaternion } from '../../shared/math/rotation.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Pose } from '../../shared/motion/trajectory.ts'
import { usageError } from '../../shared/UserError.ts'
import { pointCount, POINT_STRIDE, type RadarScan } from '../engine/samples.ts'
import { RADAR_NAMES } from '../engine/simulation/drives.ts'
import { simulate, type Simulation, type SimulationOptions } from '../engine/simulation/simulate.ts'
import type { Truth } from '../engine/simulation/SimulatedRig.ts'
import { fileError, replaceFile, writeAtomically } from '../files.ts'
import { decimal } from './text.ts'
import { TUM_HEADER, tumRow } from './tum.ts'

const [IMU, POSES, TRUTH] = ['imu.csv', 'truth.tum', 'truth.json']
const HEADERS: Partial<Record<string, string>> = { [IMU]: 't,wx,wy,wz,ax,ay,az\n', [POSES]: TUM_HEADER }
const RADAR_HEADER = 't,x,y,z,doppler,snr\n'
const POSE_RATE_HZ = 50
const FLUSH_CHARACTERS = 1 << 20

/** Without their ending, as the reader of recordings names the radars. */
const radarFiles = (count: number): string[] =>
  count === 1 ? ['radar'] : RADAR_NAMES.slice(0, count).map((name) => `radar_${name}`)
const tablesOf = (radars: readonly string[]): string[] => [IMU, ...radars.map((name) => `${name}.csv`), POSES]
const EVERY_TABLE = tablesOf([...radarFiles(1), ...radarFiles(RADAR_NAMES.length)])

/** Writes a plain CSV recording, with the true mounts and the IMU's true poses beside it. */
export async function writeSimulatedRecording(
  folder: string,
  options: SimulationOptions,
  overwrite: boolean,
): Promise<void> {
  const own = await ownFiles(folder)
  const foreign = [...EVERY_TABLE, TRUTH].find(
    (name) => existsSync(join(folder, name)) && !own.includes(name),
  )
  if (foreign && !overwrite) {
    throw usageError(
      `${join(folder, foreign)} exists and is not the simulator's own. Choose another folder, or add --force to write here all the same.`,
    )
  }
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw fileError('create the folder', folder, error)
  })
  const simulation = simulate(options)
  const tables = tablesOf(radarFiles(simulation.truth.radars.length))
  const replaceAll = (drafts: string[]): Promise<void> => {
    const next = tables[drafts.length]
    return next
      ? replaceFile(join(folder, next), (draft) => replaceAll([...drafts, draft]))
      : writeTables(simulation, tables, drafts)
  }
  await replaceAll([])
  // The radars of an earlier simulation would be read as part of this one.
  for (const name of own) if (name !== TRUTH && !tables.includes(name)) await rm(join(folder, name))
  const sha256: Record<string, string> = {}
  for (const name of tables) sha256[name] = await digestOf(join(folder, name))
  const record = { ...truthRecord(simulation.truth, options), sha256 }
  await writeAtomically(join(folder, TRUTH), `${JSON.stringify(record, null, 2)}\n`)
}

/** Of several radars none stands at the top, where it could be taken for the mount of any. */
function truthRecord(truth: Truth, options: SimulationOptions) {
  const { imuInVehicle: imu } = truth
  const names = radarFiles(truth.radars.length)
  const records = truth.radars.map((radar, i) => ({
    ...mountRecord(radar.mount),
    ...(imu && { vehicle: { radar: vehicleRecord(carried(imu, radar.mount)), imu: vehicleRecord(imu) } }),
    afterSlip: (options.radars?.[i] ?? options).slip && mountRecord(radar.mountAt(Infinity)),
  }))
  return {
    simulated: true,
    ...(records.length === 1
      ? records[0]
      : { radars: Object.fromEntries(names.map((name, i) => [name, records[i]])) }),
    biases: truth.biases,
    options: { ...options, imu: truth.imu, radar: truth.radar },
  }
}

const mountRecord = ({ rotation, translationM, timeOffsetS }: Mount) => ({
  rotation: { xyzw: toQuaternion(rotation) },
  translation: { m: translationM },
  timeOffset: { s: timeOffsetS },
})

const carried = (imu: Pose, { rotation, translationM }: Mount): Pose => ({
  attitude: mat3.mul(imu.attitude, rotation),
  positionM: vec3.add(imu.positionM, mat3.apply(imu.attitude, translationM)),
})

const vehicleRecord = ({ attitude, positionM }: Pose) => ({
  xyzw: toQuaternion(attitude),
  aheadOfAxle: { m: positionM[0] },
  positionM,
})

/** `paths` are where the `tables` go: the IMU's, each radar's and the poses. */
async function writeTables({ events, truth }: Simulation, tables: string[], paths: string[]): Promise<void> {
  const pending = tables.map((name) => [HEADERS[name] ?? RADAR_HEADER])
  let characters = 0
  const add = (table: number, text: string): void => {
    pending.at(table)?.push(text)
    characters += text.length
  }
  const flush = async (): Promise<void> => {
    for (const [i, path] of paths.entries()) await appendFile(path, pending[i]?.splice(0).join('') ?? '')
    characters = 0
  }
  let poses = 0
  for (const event of events) {
    if (event.kind === 'scan') add(1 + (event.radar ?? 0), scanRows(event))
    else add(0, row([event.timeS, ...event.gyroRadS, ...event.accelMps2], 7))
    for (; event.kind === 'imu' && poses <= event.timeS * POSE_RATE_HZ; poses++) {
      const { positionM, attitude } = truth.poseAt(poses / POSE_RATE_HZ)
      add(-1, tumRow({ timeS: poses / POSE_RATE_HZ, positionM, xyzw: toQuaternion(attitude) }))
    }
    if (characters > FLUSH_CHARACTERS) await flush()
  }
  await flush()
}

const row = (values: readonly number[], places: number): string =>
  `${values.map((value) => decimal(value, places)).join(',')}\n`

function scanRows(scan: RadarScan): string {
  const stamp = decimal(scan.timeS, 7)
  let text = ''
  for (let i = 0; i < pointCount(scan); i++) {
    text += `${stamp},${row([...scan.points.subarray(i * POINT_STRIDE, (i + 1) * POINT_STRIDE)], 5)}`
  }
  return text
}

/** Only files that an earlier simulation wrote, and that nobody has changed since, may be replaced unasked. */
async function ownFiles(folder: string): Promise<string[]> {
  const digests = await readFile(join(folder, TRUTH), 'utf8')
    .then((text) => (JSON.parse(text) as { sha256?: Partial<Record<string, string>> | null }).sha256)
    .catch(() => undefined)
  if (!digests) return []
  const own = [TRUTH]
  for (const name of EVERY_TABLE) {
    const path = join(folder, name)
    if (existsSync(path) && digests[name] === (await digestOf(path))) own.push(name)
  }
  return own
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256')
  await pipeline(createReadStream(path), hash).catch((error: unknown) => {
    throw fileError('read', path, error)
  })
  return hash.digest('hex')
}
