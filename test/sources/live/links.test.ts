import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { setImmediate } from 'node:timers/promises'
import * as fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { LIMITS } from '../../../src/main/sources/limits.ts'
import { listSerialPorts, surveyBridge } from '../../../src/main/sources/live/discovery.ts'
import { openLive } from '../../../src/main/sources/live/openLive.ts'
import { UserError } from '../../../src/shared/UserError.ts'
import { runCli } from '../../support/cli.ts'
import { damaged, settings } from '../support/damage.ts'
import { cloudMessage, header, imuMessage, TI_CLOUD } from '../support/messages.ts'
import { expectEvents, refusal } from '../support/recordings.ts'
import { rigData, START_S } from '../support/rig.ts'
import { tiFrame } from '../support/tiFrames.ts'
import { bench } from './support/bench.ts'
import { SOUND_CONFIG, TiBoard } from './support/devices.ts'
import { TOPICS } from './support/MockBridge.ts'
import { vectorNavBinary, vectorNavYmr, xsensData } from './support/packets.ts'
import { Pty } from './support/Pty.ts'
import { pause, play, repeat, until } from './support/timing.ts'

// These wait on real timeouts, so all at once.
vi.setConfig({ maxConcurrency: 60 })

const { imu, scans } = rigData({ seconds: 2 })
const CLOUD = TOPICS['/radar']
const FOXGLOVE = { subprotocol: 'foxglove.sdk.v1' }
const BRIDGES = [
  ['foxglove_bridge', FOXGLOVE],
  ['rosbridge', {}],
]
const both = ({ address }, radar = {}, imuLink = {}) => ({
  radar: { ...address, ...radar },
  imu: { ...address, ...imuLink },
})
const valuesOf = (events) => events.map((event) => ({ ...event, timeS: 0 }))

async function publishAll(bridge, run, part = { imu, scans }) {
  await until(() => bridge.isSubscribed('/imu', '/radar'))
  const count = run.imu.length + part.imu.length
  for (const scan of part.scans) bridge.publish('/radar', cloudMessage(scan, TI_CLOUD))
  for (const sample of part.imu) bridge.publish('/imu', imuMessage(sample))
  await until(() => run.imu.length >= count)
}

const halves = [0, 1].map((i) => ({
  imu: imu.slice(100 * i, 100 * i + 100),
  scans: scans.slice(10 * i, 10 * i + 10),
}))

async function expectEverything(run) {
  await run.stop()
  expectEvents(run.imu, imu)
  expectEvents(run.scans, scans)
}

describe.concurrent.for(BRIDGES)('%s', ([, options]) => {
  it('tells a radar from a lidar by its fields, and lists both', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options, { ...TOPICS, '/lidar': CLOUD, '/camera': 'sensor_msgs/Image' })
    repeat(context, () => {
      bridge.publish('/lidar', cloudMessage(scans[0], 'x y z intensity=snr'))
      bridge.publish('/radar', cloudMessage(scans[0], TI_CLOUD))
    })
    const survey = await surveyBridge(bridge.address)
    expect(survey.imu).toMatchObject({ needs: 'nothing', choices: [{ name: '/imu' }] })
    expect(survey.radar.candidates).toMatchObject([
      { name: '/radar', mapping: { doppler: 'velocity' } },
      { name: '/lidar', problem: expect.stringContaining('Doppler') },
    ])
    const run = await listen(both(bridge))
    expect(run.source.origin.radar.name).toBe('/radar')
    await until(() => bridge.isSubscribed('/imu', '/radar'))
    expect(bridge.isSubscribed('/lidar')).toBe(false)
  })

  it('is recognised when the other kind was named', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    const kind = bridge.address.kind === 'foxglove' ? 'rosbridge' : 'foxglove'
    const run = await listen(both(bridge, { kind }, { kind }))
    await publishAll(bridge, run)
    await expectEverything(run)
    expect(run.source.origin.format).toBe(bridge.address.kind)
  })

  it('shows an outage, comes back by itself, and has lost nothing', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    const run = await listen(both(bridge))
    await publishAll(bridge, run, halves[0])
    bridge.isDown = true
    bridge.drop()
    await until(() => run.link('IMU').detail?.includes('503'))
    expect(run.link('IMU').state).toBe('reconnecting')
    bridge.isDown = false
    await publishAll(bridge, run, halves[1])
    await expectEverything(run)
    expect(run.codes()).toEqual(['link-lost', 'link-lost'])
  })

  it('steps over cut and corrupted frames', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    const run = await listen(both(bridge))
    await publishAll(bridge, run, halves[0])
    const messages = { '/imu': imuMessage(imu[0]), '/radar': cloudMessage(scans[0], TI_CLOUD) }
    for (const [name, message] of Object.entries(messages)) {
      for (let i = 0; i < 20; i++) bridge.publish(name, message)
      const [frame] = bridge.frames(name, message)
      for (const bytes of await fc.sample(damaged(Buffer.from(frame)), settings)) bridge.sendRaw(bytes)
    }
    const ops = ['advertise', 'unadvertise', 'fragment', 'publish', 'service_response', 'status']
    const keys = ['channels', 'channelIds', 'topic', 'msg', 'id', 'num', 'total', 'data', 'values']
    const odd = fc.record({
      op: fc.constantFrom(...ops),
      ...Object.fromEntries(keys.map((key) => [key, fc.jsonValue({ maxDepth: 2 })])),
    })
    for (const message of await fc.sample(odd, settings)) bridge.sendRaw(JSON.stringify(message))
    bridge.sendRaw('['.repeat(100_000))
    bridge.publish('/imu', imuMessage(imu.at(-1)))
    await until(() => run.imu.some(({ timeS }) => timeS === imu.at(-1).timeS))
    await run.stop()
    expect(run.codes()).toContain('damaged-messages')
  })

  it('refuses a message above the limit, and keeps what came before', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    const run = await listen(both(bridge))
    await publishAll(bridge, run)
    bridge.sendRaw(Buffer.alloc(LIMITS.sensorMessageBytes + 1))
    expect((await run.ended).message).toMatch(/size of a message .* above the limit of 32 MiB/)
    expectEvents(run.scans, scans)
  })
})

describe.concurrent('a bridge', () => {
  it('asks which of two radars, and takes the one named', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(FOXGLOVE, { ...TOPICS, '/rear': CLOUD })
    repeat(context, () =>
      ['/radar', '/rear'].forEach((name) => bridge.publish(name, cloudMessage(scans[0], TI_CLOUD))),
    )
    expect(await refusal(openLive(both(bridge)))).toMatch(/2 radars: \/radar, \/rear.*--radar-topic/)
    expect((await listen(both(bridge, { topic: 'rear' }))).source.origin.radar.name).toBe('/rear')
  })

  it('names its topics when the one wanted is not there', async (context) => {
    const bridge = await bench(context).bridge({})
    const message = await refusal(openLive(both(bridge, {}, { topic: '/imu/data' })))
    expect(message).toMatch(/no topic "\/imu\/data".*\/imu \(sensor_msgs\/msg\/Imu\).*--imu-topic/)
  })

  it('needs a mapping for a cloud with unknown fields', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({})
    repeat(context, (i) =>
      bridge.publish('/radar', cloudMessage(scans[0], 'x y z foo=doppler snr', { stampS: START_S + i })),
    )
    expect(await refusal(openLive(both(bridge)))).toContain('--radar-fields')
    const run = await listen(both(bridge, { fields: { doppler: 'foo' } }))
    await until(() => run.scans.length > 0)
    expect(run.scans[0].points).toEqual(scans[0].points)
  })

  it('works without rosapi if the topics are named, even before they exist', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({ rosapi: false, fragmentSize: 300 }, { '/radar': CLOUD })
    expect(await refusal(openLive(both(bridge)))).toContain('Start rosapi')
    const run = await listen(both(bridge, { topic: '/radar' }, { topic: '/imu' }))
    await until(() => bridge.isSubscribed('/radar'))
    bridge.advertise('/imu', TOPICS['/imu'])
    await publishAll(bridge, run)
    await expectEverything(run)
  })

  it('follows a driver that restarts, and says meanwhile that it is silent', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(FOXGLOVE)
    const run = await listen(both(bridge))
    await publishAll(bridge, run, halves[0])
    const { connections } = bridge
    bridge.unadvertise('/imu')
    await until(() => run.link('IMU').state === 'reconnecting')
    expect(run.link('IMU').detail).toContain("Check the IMU's driver")
    bridge.advertise('/imu', TOPICS['/imu'])
    await publishAll(bridge, run, halves[1])
    await expectEverything(run)
    expect(bridge.connections).toBe(connections)
  })

  it('notices a network that goes away without closing the socket', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(FOXGLOVE)
    const run = await listen(both(bridge))
    await publishAll(bridge, run)
    const { connections } = bridge
    bridge.isMute = true
    await until(() => bridge.connections > connections)
    expect(run.codes()).toContain('link-lost')
  })

  it('times unstamped scans by their triggers, with the sensors on two bridges', async (context) => {
    const { bridge: start, listen } = bench(context)
    const ros1 = { subprotocol: 'foxglove.websocket.v1', ros2: false }
    const [first, second] = await Promise.all([
      start(ros1, { '/radar': CLOUD, '/trigger': 'std_msgs/Header' }),
      start({}),
    ])
    const run = await listen({ radar: first.address, imu: second.address })
    await until(() => first.isSubscribed('/radar', '/trigger') && second.isSubscribed('/imu'))
    scans.forEach((scan, seq) => {
      first.publish('/trigger', header(scan.timeS, seq), { receiveS: scan.timeS })
      first.publish('/radar', cloudMessage(scan, TI_CLOUD, { seq, stampS: 0 }), {
        receiveS: scan.timeS + 0.1,
      })
    })
    for (const sample of imu) second.publish('/imu', imuMessage(sample))
    await until(() => run.scans.length === scans.length && run.imu.length === imu.length)
    await expectEverything(run)
    expect(run.source.origin).toMatchObject({
      format: 'foxglove+rosbridge',
      radar: { clock: 'trigger stamps of /trigger' },
    })
  })

  it('reads the bare NaN that Python writes', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({})
    const run = await listen(both(bridge))
    await until(() => bridge.isSubscribed('/imu', '/radar'))
    const alter = (text) => text.replace('[0,0,0', '[NaN, -Infinity,Infinity')
    for (const sample of imu) bridge.publish('/imu', imuMessage(sample), { alter })
    await until(() => run.imu.length === imu.length)
    expectEvents(run.imu, imu)
  })

  it('says when the topic named for the IMU is something else', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(FOXGLOVE, { ...TOPICS, '/tick': 'std_msgs/Header' })
    const run = await listen(both(bridge, {}, { topic: '/tick' }))
    await until(() => bridge.isSubscribed('/tick', '/radar'))
    for (let i = 0; i < 400; i++) bridge.publish('/tick', header(START_S + i))
    expect((await run.ended).message).toContain('/tick hold no turn rates')
  })

  it('never runs a definition as code', async (context) => {
    const bridge = await bench(context).bridge(FOXGLOVE, { '/imu': TOPICS['/imu'] })
    bridge.advertise('/radar', CLOUD, {
      schema: 'float32 x=globalThis.ranAsCode=1\n};globalThis.ranAsCode=1;{',
    })
    repeat(context, () => bridge.publish('/radar', cloudMessage(scans[0], TI_CLOUD)))
    expect(await refusal(openLive(both(bridge)))).toMatch(/definition of .* on \/radar cannot be used/)
    expect(globalThis.ranAsCode).toBeUndefined()
  })

  it('refuses an IMU that is faster than any', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({})
    const run = await listen(both(bridge))
    await until(() => bridge.isSubscribed('/imu', '/radar'))
    const { angular_velocity, linear_acceleration } = imuMessage(imu[0])
    for (let i = 0; i < 2 * LIMITS.imuRateHz; i++) {
      const msg = { header: header(START_S + i / 50_000), angular_velocity, linear_acceleration }
      bridge.sendRaw(JSON.stringify({ op: 'publish', topic: '/imu', msg }))
      if (i % 2000 === 0) await setImmediate()
    }
    expect((await run.ended).message).toMatch(/IMU samples a second is 5000\d, above the limit/)
  })

  it('is told from a web server, and its password is not repeated', async ({ onTestFinished }) => {
    const server = createServer((_, response) => response.end('Hello')).listen(0, '127.0.0.1')
    onTestFinished(() => server.close())
    await once(server, 'listening')
    const host = `127.0.0.1:${server.address().port}`
    const message = await refusal(
      surveyBridge({ kind: 'foxglove', url: `ws://me:secret@${host}/?token=secret` }),
    )
    expect(message).toContain(`ws://${host} does not answer as foxglove_bridge or rosbridge`)
    expect(message).not.toContain('secret')
  })

  it('is let go when opening is cancelled', async (context) => {
    const bridge = await bench(context).bridge(FOXGLOVE)
    const cancel = new AbortController()
    const opening = openLive(both(bridge), cancel.signal).catch((error) => error)
    await until(() => bridge.connections > 0)
    cancel.abort()
    expect((await opening).name).toBe('AbortError')
    await until(() => !bridge.isSubscribed())
  })

  it('is listed by `boresight links`', async (context) => {
    const bridge = await bench(context).bridge(FOXGLOVE)
    repeat(context, () => bridge.publish('/radar', cloudMessage(scans[0], TI_CLOUD)))
    const { status, stdout } = await runCli(['links', bridge.address.url])
    expect(status).toBe(0)
    expect(stdout).toMatch(
      /Radar +\/radar +sensor_msgs\/msg\/PointCloud2 +x y z intensity velocity\nIMU +\/imu/,
    )
  })
})

describe.concurrent('serial links', () => {
  async function serialRig(context, answers = {}) {
    const { plug, listen } = bench(context)
    const [board, port] = await Promise.all([plug(new TiBoard(answers)), plug(new Pty())])
    const request = (kind = 'xsens', config = SOUND_CONFIG) => ({
      radar: board.link(config),
      imu: { kind, port: port.path },
    })
    return { board, port, request, listen }
  }

  it('send a .cfg without its comments, and add the stop and start that it lacks', async (context) => {
    const { board, request, listen } = await serialRig(context)
    const bare = SOUND_CONFIG.replace(/^(sensorSt|flushCfg).*\n/gm, '').replaceAll('\n', ' \r\n')
    await listen(request('xsens', `\ufeff${bare}`))
    expect(board.heard).toEqual(SOUND_CONFIG.split('\n').filter((line) => /^\w/.test(line)))
  })

  it.for([
    [
      { frameCfg: 'Error: Invalid period\n\rError -1' },
      /line 7 of .*radar\.cfg, "frameCfg 0 2 64 0 100 1 0", saying "Error: Invalid period Error -1"/,
    ],
    [
      { aoaFovCfg: "'aoaFovCfg' is not recognized as a CLI command" },
      /line 10 .* does not know that command/,
    ],
    [{ channelCfg: null }, /stopped answering at line 4 .* reset button/],
    [{ sensorStop: null }, /No TI radar answers .* not swapped/],
  ])('report a board that answers %j, and let go of its ports', async ([answers, message], context) => {
    const { board, request, listen } = await serialRig(context, answers)
    expect(await refusal(openLive(request()))).toMatch(message)
    expect(board.heard).not.toContain('sensorStart')
    for (const name in answers) delete answers[name]
    await listen(request())
  })

  it('name a port that is missing, in use, not a port, or given twice', async (context) => {
    const { board, port, request, listen } = await serialRig(context)
    const withPort = (path) =>
      refusal(
        openLive({ radar: { kind: 'ti', dataPort: board.data.path }, imu: { kind: 'csv', port: path } }),
      )
    expect(await withPort(`${port.path}2`)).toContain('there is no such port')
    writeFileSync(`${port.path}2`, '')
    expect(await withPort(`${port.path}2`)).toContain('not a serial port')
    expect(await withPort(board.data.path)).toContain('named twice')
    expect(await refusal(openLive(request('csv', 'hello')))).toContain("not a TI radar's .cfg")
    await listen(request())
    expect(await refusal(openLive(request()))).toContain('another program is using it')
  })

  it('say when the bytes are not those of the kind of IMU named', async (context) => {
    const { port, request, listen } = await serialRig(context)
    const run = await listen(request('vectornav'))
    repeat(context, (i) => port.write(xsensData(imu[0], i)))
    const error = await run.ended
    expect(error).toBeInstanceOf(UserError)
    expect(error.message).toMatch(/none is a VectorNav packet.*baud rate \(now 115200\)/)
    expect(run.link('Radar')).toMatchObject({
      state: 'connecting',
      detail: expect.stringContaining('data port'),
    })
  })

  it('lose nothing that was held back when the cable is pulled', async (context) => {
    const { board, port, request, listen } = await serialRig(context)
    const run = await listen(request())
    await play([
      ...imu.map((sample, i) => [i / 100, () => port.write(xsensData(sample, i / 100))]),
      ...scans.map((scan, i) => [i / 10, () => board.send(scan)]),
    ])
    await pause(1)
    await Promise.all([port.unplug(), board.unplug()])
    await until(() => run.links.every(({ detail }) => detail?.includes('no such port')))
    expect(run.links.map(({ state }) => state)).toEqual(['reconnecting', 'reconnecting'])
    await until(() => run.imu.length > 0 && run.scans.length > 0)
    expectEvents(valuesOf(run.imu), valuesOf(imu))
    expectEvents(valuesOf(run.scans), valuesOf(scans))
  })

  it('read a board whose demo writes −1 for the sub-frame', async (context) => {
    const { board, request, listen } = await serialRig(context)
    const run = await listen(request())
    repeat(context, (i) => board.data.write(tiFrame(scans[0], i + 1).fill(0xff, 36, 40)))
    await until(() => run.scans.length > 0)
    expect(run.scans[0].points).toEqual(scans[0].points)
  })

  it('leave a board that kept running alone, and start one that was reset', async (context) => {
    const { board, request, listen } = await serialRig(context)
    const run = await listen(request())
    const starts = () => board.heard.filter((line) => line === 'sensorStart').length
    const becomes = (state) => until(() => run.link('Radar').state === state)
    repeat(context, () => board.send(scans[0]))
    await becomes('connected')
    await board.data.unplug()
    await becomes('reconnecting')
    await board.data.plug()
    await becomes('connected')
    await pause(1.5)
    expect(starts()).toBe(1)
    board.isRunning = false
    await until(() => starts() === 2)
    await becomes('connected')
  })

  it('keep to the best output, and change only when it stops', async (context) => {
    const { port, request, listen } = await serialRig(context)
    const run = await listen(request('vectornav'))
    let hasBinary = true
    const send = () => {
      port.write(vectorNavYmr(imu[0]))
      if (hasBinary) port.write(vectorNavBinary(imu[1], performance.now() / 1000))
    }
    repeat(context, send, 25)
    await until(() => run.imu.length > 0)
    expect(new Set(run.imu.map(({ gyroRadS }) => gyroRadS.join()))).toEqual(new Set([imu[1].gyroRadS.join()]))
    hasBinary = false
    await until(() => run.codes().includes('imu-output-changed'))
    expect(run.source.origin.imu).toMatchObject({
      type: '$VNYMR',
      clock: expect.stringContaining('arrival times'),
    })
  })

  it('are listed without failing, whatever this computer has', async () => {
    for (const port of await listSerialPorts()) expect(Object.keys(port)).toEqual(['path', 'description'])
    expect((await runCli(['links'])).status).toBe(0)
  })
})
