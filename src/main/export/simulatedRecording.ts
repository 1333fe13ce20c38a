import { createHash } from 'node:crypto'
import { createReadStream, existsSync } from 'node:fs'
import { appendFile, mkdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { UserError } from '../../shared/UserError.ts'
import { toQuaternion } from '../engine/math/rotation.ts'
import type { Mount } from '../engine/Mount.ts'
import { pointCount, POINT_STRIDE, type RadarScan } from '../engine/samples.ts'
import { simulate, type Simulation, type SimulationOptions } from '../engine/simulation/simulate.ts'
import { fileError, replaceFile, writeAtomically } from '../files.ts'
import { decimal } from './text.ts'
import { TUM_HEADER, tumRow } from './tum.ts'

const HEADERS = {
  'imu.csv': 't,wx,wy,wz,ax,ay,az\n',
  'radar.csv': 't,x,y,z,doppler,snr\n',
  'truth.tum': TUM_HEADER,
}
type Table = keyof typeof HEADERS
const TABLES = Object.keys(HEADERS) as Table[]
const TRUTH = 'truth.json'
const POSE_RATE_HZ = 50
const FLUSH_CHARACTERS = 1 << 20

/** Writes a plain CSV recording, with the true mount and the IMU's true poses beside it. */
export async function writeSimulatedRecording(
  folder: string,
  options: SimulationOptions,
  overwrite: boolean,
): Promise<void> {
  if (!overwrite) await refuseOthersFiles(folder)
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw fileError('create the folder', folder, error)
  })
  const simulation = simulate(options)
  await replaceFile(join(folder, 'imu.csv'), (imu) =>
    replaceFile(join(folder, 'radar.csv'), (radar) =>
      replaceFile(join(folder, 'truth.tum'), (poses) =>
        writeTables(simulation, { 'imu.csv': imu, 'radar.csv': radar, 'truth.tum': poses }),
      ),
    ),
  )
  const { truth } = simulation
  const sha256: Partial<Record<Table, string>> = {}
  for (const name of TABLES) sha256[name] = await digestOf(join(folder, name))
  const record = {
    simulated: true,
    ...mountRecord(truth.mount),
    biases: truth.biases,
    afterSlip: options.slip && mountRecord(truth.mountAt(Infinity)),
    options: { ...options, imu: truth.imu, radar: truth.radar },
    sha256,
  }
  await writeAtomically(join(folder, TRUTH), `${JSON.stringify(record, null, 2)}\n`)
}

const mountRecord = ({ rotation, translationM, timeOffsetS }: Mount) => ({
  rotation: { xyzw: toQuaternion(rotation) },
  translation: { m: translationM },
  timeOffset: { s: timeOffsetS },
})

async function writeTables({ events, truth }: Simulation, paths: Record<Table, string>): Promise<void> {
  const pending = { ...HEADERS }
  const flush = async (): Promise<void> => {
    for (const name of TABLES) {
      await appendFile(paths[name], pending[name])
      pending[name] = ''
    }
  }
  let poses = 0
  for (const event of events) {
    if (event.kind === 'scan') pending['radar.csv'] += scanRows(event)
    else pending['imu.csv'] += row([event.timeS, ...event.gyroRadS, ...event.accelMps2], 7)
    for (; event.kind === 'imu' && poses <= event.timeS * POSE_RATE_HZ; poses++) {
      const { positionM, attitude } = truth.poseAt(poses / POSE_RATE_HZ)
      pending['truth.tum'] += tumRow({ timeS: poses / POSE_RATE_HZ, positionM, xyzw: toQuaternion(attitude) })
    }
    if (pending['imu.csv'].length + pending['radar.csv'].length > FLUSH_CHARACTERS) await flush()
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
async function refuseOthersFiles(folder: string): Promise<void> {
  const digests = await readFile(join(folder, TRUTH), 'utf8')
    .then((text) => (JSON.parse(text) as { sha256?: Partial<Record<string, string>> | null }).sha256)
    .catch(() => undefined)
  for (const name of [...TABLES, TRUTH]) {
    const path = join(folder, name)
    if (!existsSync(path) || (digests && (name === TRUTH || digests[name] === (await digestOf(path)))))
      continue
    throw new UserError(
      `${path} exists and is not the simulator's own. Choose another folder, or add --force to replace it.`,
      { kind: 'usage' },
    )
  }
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256')
  await pipeline(createReadStream(path), hash).catch((error: unknown) => {
    throw fileError('read', path, error)
  })
  return hash.digest('hex')
}
