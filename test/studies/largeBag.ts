// Calibrates a 2 GB bag that is mostly camera images, and reports memory, progress and how soon it can be cancelled.
import { spawnSync } from 'node:child_process'
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import { bagPieces, inOrder } from '../sources/support/containers.ts'
import { cloudTopic, header, imuTopic, topic } from '../sources/support/messages.ts'
import { START_S } from '../sources/support/rig.ts'

const DURATION_S = 120
const CAMERA = { rateHz: 20, width: 640, height: 480 }

function writeBag(path) {
  const events = [...simulate({ seed: 1, motion: 'handheld', durationS: DURATION_S }).events]
  const of = (kind) =>
    events.filter((event) => event.kind === kind).map((event) => ({ ...event, timeS: START_S + event.timeS }))
  const { rateHz, width, height } = CAMERA
  const image = {
    header: header(START_S),
    width,
    height,
    encoding: 'rgb8',
    is_bigendian: 0,
    step: 3 * width,
    data: new Uint8Array(3 * width * height).fill(90),
  }
  const camera = topic('/camera/image_raw', 'sensor_msgs/Image', [[0, image]])
  camera.messages = Array.from({ length: DURATION_S * rateHz }, (_, i) => ({
    ...camera.messages[0],
    receiveS: START_S + i / rateHz,
  }))
  const topics = [camera, imuTopic(of('imu')), cloudTopic(of('scan'))]
  // As the recorder does, a chunk ends with each image.
  const chunks = [{ messages: [] }]
  for (const message of inOrder(topics)) {
    if (chunks.at(-1).messages.at(-1)?.id === 0) chunks.push({ messages: [] })
    chunks.at(-1).messages.push(message)
  }
  const file = openSync(path, 'w')
  const pieces = bagPieces(topics, chunks)
  let piece = pieces.next()
  for (; !piece.done; piece = pieces.next()) writeSync(file, piece.value)
  writeSync(file, piece.value, 0, piece.value.length, 0)
  closeSync(file)
}

async function timeReading(path) {
  const startMs = performance.now()
  const source = await openRecording({ path })
  const times = [performance.now()]
  let shares = 0
  for await (const { progress } of source.read()) {
    times.push(performance.now())
    if (progress !== undefined) shares++
  }
  const longestMs = Math.max(...times.slice(1).map((time, i) => time - times[i]))
  console.log(
    `Opening: ${(times[0] - startMs).toFixed(0)} ms; reading: ${((times.at(-1) - times[0]) / 1000).toFixed(1)} s`,
  )
  console.log(`Progress: ${shares} reports, at most ${longestMs.toFixed(0)} ms apart`)
}

async function timeCancelling(path) {
  const abort = new AbortController()
  let askedMs
  for await (const { progress } of (await openRecording({ path })).read(abort.signal)) {
    if (progress < 0.5) continue
    askedMs ??= performance.now()
    setImmediate(() => abort.abort())
  }
  console.log(`Cancelled half-way: ended after ${(performance.now() - askedMs).toFixed(0)} ms`)
}

function calibrate(path) {
  const report =
    'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))'
  const launcher = resolve(import.meta.dirname, '../../bin/boresight.js')
  const run = spawnSync(process.execPath, ['--import', report, launcher, 'calibrate', path, '--json'], {
    encoding: 'utf8',
  })
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(run.stderr.trim().split('\n').at(-1))
  const cpuS = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1)
  console.log(
    `boresight calibrate: ${JSON.parse(run.stdout).verdict}, ${cpuS} s of CPU, peak memory ${(maxRSS / 1024).toFixed(0)} MB`,
  )
}

const folder = mkdtempSync(join(tmpdir(), 'boresight-study-'))
try {
  const path = join(folder, 'large.bag')
  writeBag(path)
  console.log(`Bag: ${(statSync(path).size / 1e9).toFixed(2)} GB, ${DURATION_S} s`)
  await timeReading(path)
  await timeCancelling(path)
  calibrate(path)
} finally {
  rmSync(folder, { recursive: true, force: true })
}
