import { readFileSync } from 'node:fs'
import { expect, it, vi } from 'vitest'
import { Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { TI_MAGIC } from '../../../src/main/sources/files/fileKind.ts'
import { hasTestData, testData } from '../../support/testData.ts'
import { expectEvents, look, shifted } from '../support/recordings.ts'
import { START_S } from '../support/rig.ts'
import { Autopilot, ROVER } from './support/Autopilot.ts'
import { bench } from './support/bench.ts'
import { TiBoard } from './support/devices.ts'
import { csvLine, vectorNavBinary, vectorNavYmr, xsensData } from './support/packets.ts'
import { Pty } from './support/Pty.ts'
import { pause, until } from './support/timing.ts'
import {
  DURATION_S,
  imu,
  scans,
  inBursts,
  sendImu,
  sendScan,
  expectRight,
  BY_ARRIVAL,
} from './support/playedRig.ts'
import { useLockstep } from './support/lockstep.ts'

// Each takes as long as its data, so all run at once.
vi.setConfig({ maxConcurrency: 20 })
const play = useLockstep()

async function calibrated(run) {
  // Time for the last bytes to come through.
  await pause(0.5)
  await run.stop()
  const calibrator = new Calibrator()
  for (const event of [...run.imu, ...run.scans]) calibrator.push(event)
  return calibrator.finish(run.source.findings).result
}

it.concurrent.for([
  ['foxglove_bridge for ROS 2', { subprotocol: 'foxglove.sdk.v1' }],
  ['foxglove_bridge for ROS 1', { subprotocol: 'foxglove.websocket.v1', ros2: false }],
  ['rosbridge for ROS 2', {}],
  ['rosbridge for ROS 1', { ros2: false }],
])('calibrates through %s, with reordering and a dropped socket', async ([, options], context) => {
  const { bridge: start, listen } = bench(context)
  const bridge = await start(options)
  const run = await listen({ radar: bridge.address, imu: bridge.address })
  const random = new Random(1)
  const late = (timeS) => timeS + random.uniform(0, 0.06)
  await play([
    ...imu(
      sendImu(bridge, (timeS) => START_S + timeS),
      late,
    ),
    ...scans(
      sendScan(bridge, (timeS) => START_S + timeS - 0.025),
      late,
    ),
    [12, () => bridge.drop()],
  ])
  expectRight(await calibrated(run), [0.025, 0.002])
  expect(run.states.IMU.join()).toContain('connected,reconnecting,connected')
  expect(run.source.origin).toMatchObject({
    kind: 'live',
    imu: { name: '/imu', clock: 'header stamps of /imu' },
    radar: { name: '/radar', clock: 'header stamps of /radar' },
  })
})

it.concurrent('calibrates a TI board with an Xsens that drifts, wraps and comes in bursts', async (context) => {
  const { plug, listen } = bench(context)
  const [board, port] = await Promise.all([plug(new TiBoard()), plug(new Pty())])
  const run = await listen({ radar: board.link(), imu: { kind: 'xsens', port: port.path } })
  await play([
    ...imu((sample) => port.write(xsensData(sample, 86_390 + 1.0004 * sample.timeS, 864e6)), inBursts),
    ...scans((scan) => board.send(scan)),
    [9, () => board.data.write(Buffer.alloc(3000, 'garbage'))],
  ])
  expectRight(await calibrated(run), BY_ARRIVAL)
  expect(run.imu).toHaveLength(100 * DURATION_S)
  expect(run.scans).toHaveLength(10 * DURATION_S)
  expect(run.codes()).toEqual(['link-clocks'])
  expect(run.source.origin.imu.clock).toMatch(/SampleTimeFine.*this computer's clock/)
  expect(run.source.origin.radar.clock).toMatch(/frame numbers at 100 ms.*this computer's clock/)
})

it.concurrent('calibrates though the TI board and then a VectorNav are unplugged and restart', async (context) => {
  const { plug, listen } = bench(context)
  const [board, port] = await Promise.all([plug(new TiBoard()), plug(new Pty())])
  const run = await listen({ radar: board.link(), imu: { kind: 'vectornav', port: port.path } })
  const replug = (device) => () =>
    device
      .unplug()
      .then(() => pause(0.5))
      .then(() => device.plug())
  await play([
    ...imu((sample) => port.write(vectorNavBinary(sample, sample.timeS + (sample.timeS < 17.2 ? 500 : -17)))),
    ...scans((scan) => board.send(scan)),
    [8, replug(board)],
    [17, replug(port)],
  ])
  expectRight(await calibrated(run), BY_ARRIVAL)
  for (const states of Object.values(run.states))
    expect(states.join()).toContain('connected,reconnecting,connected')
  expect(board.heard.filter((line) => line === 'sensorStart')).toHaveLength(2)
  expect(run.codes().filter((code) => code === 'clock-restart')).toHaveLength(2)
})

it.concurrent('calibrates a ROS radar with an autopilot that must be asked for its IMU', async (context) => {
  const { plug, bridge: start, listen } = bench(context)
  const [bridge, port] = await Promise.all([start({ subprotocol: 'foxglove.sdk.v1' }), plug(new Pty())])
  const autopilot = new Autopilot().onSerial(port)
  const run = await listen({ radar: bridge.address, imu: { kind: 'mavlink', port: port.path } })
  await play([
    ...imu((sample) => autopilot.send(sample, 77 + sample.timeS)),
    ...scans(sendScan(bridge, (timeS) => 1e9 + timeS)),
  ])
  expectRight(await calibrated(run), BY_ARRIVAL)
  expect(autopilot.intervals.get(105)).toBe(10_000)
  expect(run.source.origin.radar.clock).toMatch(/^header stamps of \/radar, mapped/)
})

it.concurrent('calibrates over UDP with a rover that allows no more than 40 Hz', async (context) => {
  const { own, bridge: start, listen } = bench(context)
  const [bridge, autopilot] = [await start({ subprotocol: 'foxglove.sdk.v1' }), own(new Autopilot(ROVER))]
  const port = await autopilot.onNetwork('udpout')
  const run = await listen({ radar: bridge.address, imu: { kind: 'mavlink', port } })
  await play([
    ...imu((sample) => autopilot.send(sample, 77 + sample.timeS)),
    ...scans(sendScan(bridge, (timeS) => 1e9 + timeS)),
  ])
  const result = await calibrated(run)
  expectRight(result, BY_ARRIVAL)
  expect(result.findings.find(({ code }) => code === 'imu-rate-refused').message).toMatch(/200 Hz.*40 Hz/)
})

it.concurrent('calibrates a running TI board of unknown rate with a ROS IMU', async (context) => {
  const { plug, bridge: start, listen } = bench(context)
  const [bridge, board] = await Promise.all([start(), plug(new TiBoard())])
  board.isRunning = true
  const run = await listen({ radar: { kind: 'ti', dataPort: board.data.path }, imu: bridge.address })
  await play([...imu(sendImu(bridge, (timeS) => START_S + timeS)), ...scans((scan) => board.send(scan))])
  expectRight(await calibrated(run), BY_ARRIVAL)
})

async function calibratesWithLines(kind, encode, context) {
  const { plug, listen } = bench(context)
  const [board, port] = await Promise.all([plug(new TiBoard()), plug(new Pty())])
  const run = await listen({ radar: board.link(), imu: { kind, port: port.path } })
  await play([...imu((sample) => port.write(encode(sample)), inBursts), ...scans((scan) => board.send(scan))])
  expectRight(await calibrated(run), BY_ARRIVAL)
  expect(run.imu).toHaveLength(100 * DURATION_S)
}

it.concurrent('calibrates with CSV lines from a resonator that is 0.4 % fast', (context) =>
  calibratesWithLines('csv', (sample) => csvLine(sample, 4285 + 1.004 * sample.timeS), context))

it.concurrent.runIf(hasTestData)('reads a real capture from the wire as from its file', async (context) => {
  const { plug, listen } = bench(context)
  const [board, port] = await Promise.all([plug(new TiBoard()), plug(new Pty())])
  const [capture, configPath] = ['dat', 'cfg'].map((ending) => testData('ti-uart', `dynmer1.${ending}`))
  const run = await listen({ radar: { ...board.link(), configPath }, imu: { kind: 'csv', port: port.path } })
  const frames = readFileSync(capture, 'latin1').split(new RegExp(`(?=${TI_MAGIC.toString('latin1')})`))
  // In pieces, at the pace of 921600 baud, with noise on the line half-way.
  frames[100] += 'noise'.repeat(20)
  const pieces = (frame, i) =>
    frame
      .match(/.{1,512}/gs)
      .map((piece, j) => [i / 10 + j / 180, () => board.data.write(Buffer.from(piece, 'latin1'))])
  await play(frames.flatMap(pieces))
  await until(() => run.scans.length === 199)
  await run.stop()

  const recorded = (await look(capture)).scans
  expectEvents(run.scans, shifted(recorded, run.scans[0].timeS - recorded[0].timeS), 0.003)
  expect(board.heard).toHaveLength(29)
  expect(run.codes()).toEqual(expect.arrayContaining(['ti-no-elevation', 'ti-doppler-range']))
})

it.concurrent('calibrates with VectorNav lines that have no stamps', (context) =>
  calibratesWithLines('vectornav', vectorNavYmr, context))
