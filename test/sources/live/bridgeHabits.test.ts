import { describe, expect, it, vi } from 'vitest'
import { Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { LIMITS } from '../../../src/main/sources/limits.ts'
import { Fragments } from '../../../src/main/sources/live/bridge/Fragments.ts'
import { surveyBridge } from '../../../src/main/sources/live/discovery.ts'
import { openLive } from '../../../src/main/sources/live/openLive.ts'
import { cloudMessage, header, imuMessage, TI_CLOUD } from '../support/messages.ts'
import { expectEvents, refusal } from '../support/recordings.ts'
import { rigData, START_S } from '../support/rig.ts'
import { bench } from './support/bench.ts'
import { TOPICS } from './support/MockBridge.ts'
import { repeat, until } from './support/timing.ts'

// What real bridges and robots do, beyond their protocols. These wait on real timeouts, so all at once.
vi.setConfig({ maxConcurrency: 40 })

const { imu, scans } = rigData()
const CLOUD = TOPICS['/radar']
const cloud = (i, options = {}) => cloudMessage(scans[0], TI_CLOUD, { stampS: START_S + i / 10, ...options })
const both = ({ address }, radar = {}) => ({ radar: { ...address, ...radar }, imu: address })
const sendImu = (context, bridge) =>
  repeat(
    context,
    (i) => bridge.publish('/imu', imuMessage({ ...imu[i % imu.length], timeS: START_S + i / 50 })),
    20,
  )

describe.concurrent.for([
  ['foxglove_bridge 3', { subprotocol: 'foxglove.sdk.v1' }],
  ['foxglove_bridge 0.8', { subprotocol: 'foxglove.websocket.v1', ros2: false }],
  ['rosbridge', { fragmentSize: 10_000_000 }],
])('%s', ([name, options]) => {
  function makeUnloadable(bridge, topic) {
    bridge.unloadable.add(topic)
    if (name === 'foxglove_bridge 3') {
      bridge.unadvertise(topic)
      bridge.advertise(topic, TOPICS[topic], { schema: '' })
    }
  }

  it("finds the radar beside a depth camera's huge cloud", async (context) => {
    const bridge = await bench(context).bridge(options, { ...TOPICS, '/depth': CLOUD })
    repeat(context, (i) => bridge.publish('/radar', cloud(i)))
    const surveying = surveyBridge(bridge.address)
    await until(() => bridge.isSubscribed('/depth'))
    bridge.publish('/depth', { ...cloud(0), data: new Uint8Array(LIMITS.sensorMessageBytes + 1) })
    const { radar } = await surveying
    expect(radar).toMatchObject({ needs: 'nothing', choices: [{ name: '/radar' }] })
    expect(radar.candidates[1].problem).toContain('a camera or a lidar')
  })

  it("says that it cannot load the radar's type", async (context) => {
    const bridge = await bench(context).bridge(options)
    makeUnloadable(bridge, '/radar')
    expect(await refusal(openLive(both(bridge)))).toMatch(/\/radar.*cannot load its type.*built and sourced/)
  })

  it("says that it cannot load the IMU's type", async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    makeUnloadable(bridge, '/imu')
    repeat(context, (i) => bridge.publish('/radar', cloud(i)))
    const error = await listen(both(bridge)).then(
      (run) => run.ended,
      (refused) => refused,
    )
    expect(error.message).toMatch(/\/imu.*cannot load its type/)
  })

  it('hears a best-effort driver that starts after the subscription', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options)
    bridge.unpublished.add('/imu')
    repeat(context, (i) => bridge.publish('/radar', cloud(i)))
    const run = await listen(both(bridge))
    await until(() =>
      run.link('IMU').detail?.includes(options.subprotocol ? 'no messages' : 'Nothing publishes'),
    )
    bridge.unpublished.clear()
    sendImu(context, bridge)
    await until(() => run.imu.length > 0)
    expect(run.link('IMU').state).toBe('connected')
  })

  it("finds PX4's IMU by its fields, among topics that only look like one", async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options, { '/radar': CLOUD })
    const text = 'uint64 timestamp\nfloat32[3] gyro_rad\nfloat32[3] accelerometer_m_s2'
    bridge.advertise('/fmu/out/sensor_combined', 'px4_msgs/SensorCombined', { text })
    bridge.advertise('/imu/status', 'vendor_msgs/ImuStatus', { text: 'uint8 code' })
    repeat(context, (i) => bridge.publish('/radar', cloud(i)))
    const { gyroRadS, accelMps2 } = imu[0]
    const send = (i) => {
      bridge.publish('/fmu/out/sensor_combined', {
        timestamp: 5e8 + 2e4 * i,
        gyro_rad: gyroRadS,
        accelerometer_m_s2: accelMps2,
      })
      bridge.publish('/imu/status', { code: 1 })
    }
    repeat(context, send, 20)
    const run = await listen(both(bridge))
    await until(() => run.imu.length > 1)
    expect(run.imu[0]).toMatchObject({ gyroRadS, accelMps2 })
    expect(run.imu[1].timeS - run.imu[0].timeS).toBeCloseTo(0.02, 9)
  })

  it('joins a gyro and an accelerometer from two topics, and names the one that stops', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start(options, {
      '/radar': CLOUD,
      '/cam/gyro/sample': TOPICS['/imu'],
      '/cam/accel/sample': TOPICS['/imu'],
    })
    repeat(context, (i) => bridge.publish('/radar', cloud(i)))
    const { gyroRadS, accelMps2 } = imu[0]
    const send = (i) => {
      const none = { timeS: START_S + i / 100, gyroRadS: [0, 0, 0], accelMps2: [0, 0, 0] }
      bridge.publish('/cam/gyro/sample', imuMessage({ ...none, gyroRadS }))
      if (i % 2 === 0 && !bridge.unpublished.size)
        bridge.publish('/cam/accel/sample', imuMessage({ ...none, accelMps2 }))
    }
    repeat(context, send, 10)
    const run = await listen(both(bridge))
    await until(() => run.imu.length > 0)
    expect(run.imu[0]).toMatchObject({ gyroRadS, accelMps2 })
    expect(run.source.origin.imu.name).toBe('/cam/gyro/sample+/cam/accel/sample')
    bridge.unpublished.add('/cam/accel/sample')
    await until(() => run.link('IMU').state === 'reconnecting')
    expect(run.link('IMU').detail).toContain('/cam/accel/sample')
  })

  it('has a trigger for every scan, though each comes after the next trigger', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({ ...options, ros2: false }, { ...TOPICS, '/trigger': 'std_msgs/Header' })
    repeat(context, (seq) => {
      bridge.publish('/trigger', header(START_S + (seq + 2) / 10, seq + 2))
      bridge.publish('/radar', cloud(0, { seq, stampS: 0 }))
    })
    sendImu(context, bridge)
    const run = await listen(both(bridge))
    await until(() => run.scans.length > 20)
    await run.stop()
    expect(run.codes()).toEqual(['header-stamps'])
  })
})

it.concurrent('names a sensor that sent nothing, and gives no advice to move', async (context) => {
  const { bridge: start, listen } = bench(context)
  const bridge = await start({})
  sendImu(context, bridge)
  const run = await listen(both(bridge))
  await until(() => run.imu.length > 0)
  await run.stop()
  const calibrator = new Calibrator()
  for (const sample of run.imu) calibrator.push(sample)
  const { findings } = calibrator.finish(run.source.findings).result
  expect(findings.find(({ code }) => code === 'no-data').message).toMatch(/radar on \/radar.*driver/)
  expect(findings.filter(({ code }) => code.includes('motion'))).toEqual([])
})

describe("rosbridge's fragments", () => {
  const pieces = (text, total) => text.match(/..?/g).map((data, num) => ({ id: 0, num, total, data }))
  const joined = (...all) => {
    const fragments = new Fragments('bridge')
    return all.flatMap((piece) => fragments.add(piece) ?? [])
  }
  const mixed = (a, b) => a.flatMap((piece, i) => [piece, b[i]])

  it('are joined with a whole or a fractional total, also when two messages are mixed', () => {
    expect(joined(...pieces('abcde', 3))).toEqual(['abcde'])
    expect(joined(...mixed(pieces('abcde', 3), pieces('uvwxyz', 3.5)))).toEqual(['abcde', 'uvwxyz'])
  })

  it('are left out where they cannot be told apart', () => {
    const [a, b] = [pieces('abcdef', 3.5), pieces('uvwxyz', 3.5)]
    expect(joined(a[0], b[0], b[1], a[1], a[2], b[2], ...a)).toEqual(['abcdef'])
  })
})

describe.concurrent('several radars', () => {
  const namesOf = (count) => Array.from({ length: count }, (_, i) => `/radar_${i}`)
  const topicsOf = (names) => ({
    '/imu': TOPICS['/imu'],
    ...Object.fromEntries(names.map((name) => [name, CLOUD])),
  })

  it.for([{ subprotocol: 'foxglove.sdk.v1' }, { fragmentSize: 200 }])(
    'are one source, each at its own rate, from %j',
    async (options, context) => {
      const { bridge: start, listen } = bench(context)
      const names = namesOf(8)
      const bridge = await start(options, topicsOf([...names, '/lidar', '/spare']))
      const scanOf = (radar, i) => ({ ...scans[radar], timeS: START_S + (i * (radar + 4)) / 64 })
      names.forEach((name, radar) =>
        repeat(
          context,
          (i) => bridge.publish(name, cloudMessage(scanOf(radar, i), TI_CLOUD)),
          16 * (radar + 4),
        ),
      )
      repeat(context, () => bridge.publish('/lidar', cloudMessage(scans[0], 'x y z intensity=snr')))
      sendImu(context, bridge)
      const run = await listen(both(bridge, { eachRadar: true }))
      const from = (radar) => run.scans.filter((scan) => (scan.radar ?? 0) === radar)
      await until(() => names.every((_, radar) => from(radar).length > 5))
      expect(run.links).toHaveLength(9)
      await run.stop()
      names.forEach((_, radar) => {
        const first = Math.round((64 * (from(radar)[0].timeS - START_S)) / (radar + 4))
        const sent = from(radar).map((_, i) => ({ ...scanOf(radar, first + i), ...(radar > 0 && { radar }) }))
        expectEvents(from(radar), sent)
      })
      expect(run.source.origin.radars.map(({ label }) => label)).toEqual(names)
      expect(run.source.origin.radar).toEqual(run.source.origin.radars[0])
      expect(run.source.findings).toMatchObject([
        { code: 'silent-topics', message: expect.stringContaining('/spare') },
      ])
    },
  )

  it('are told apart by their frames when they share a topic', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({})
    const inFrame = (i, radar) => ({
      ...cloudMessage(scans[radar], TI_CLOUD),
      header: header(START_S + i / 10, i, `r${radar}`),
    })
    repeat(context, (i) => [0, 1].forEach((radar) => bridge.publish('/radar', inFrame(i, radar))))
    const run = await listen(both(bridge, { eachRadar: true }))
    await until(() => new Set(run.scans.map(({ radar }) => radar)).size === 2)
    for (const { radar = 0, points } of run.scans) expect(points).toEqual(scans[radar].points)
    expect(run.source.origin.radars.map(({ label }) => label)).toEqual(['/radar@r0', '/radar@r1'])
  })

  it('go on when one of them sends nothing', async (context) => {
    const { bridge: start, listen } = bench(context)
    const bridge = await start({}, topicsOf(namesOf(2)))
    repeat(context, (i) => {
      bridge.publish('/radar_0', cloud(i))
      if (!bridge.isSubscribed('/imu', '/radar_0')) bridge.publish('/radar_1', cloud(i))
    })
    sendImu(context, bridge)
    const run = await listen(both(bridge, { eachRadar: true }))
    await until(() => run.scans.length > 0 && run.imu.length > 0)
    await run.stop()
    expect(run.source.findings).toMatchObject([
      { code: 'no-data', severity: 'warning', message: expect.stringContaining('/radar_1') },
    ])
  })

  it('are refused above eight', async (context) => {
    const bridge = await bench(context).bridge({}, topicsOf(namesOf(9)))
    expect(await refusal(openLive(both(bridge, { eachRadar: true })))).toMatch(/9 radars.*at most 8/)
  })
})
