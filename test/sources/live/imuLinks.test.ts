import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { openLive } from '../../../src/main/sources/live/openLive.ts'
import { NETWORK_MODES, splitNetworkPort } from '../../../src/shared/linkKinds.ts'
import { refusal } from '../support/recordings.ts'
import { rigData } from '../support/rig.ts'
import { Autopilot } from './support/Autopilot.ts'
import { bench } from './support/bench.ts'
import { PausedImu, TiBoard } from './support/devices.ts'
import { vectorNavBinary, vectorNavLine, xsensData, xsensMessage } from './support/packets.ts'
import { pause, repeat, until } from './support/timing.ts'

vi.setConfig({ maxConcurrency: 20 })

const { imu, scans } = rigData({ seconds: 1 })
const nowS = () => performance.now() / 1000

/** A radar that is running, to go with the IMU under test. */
async function radarFor(context) {
  const board = await bench(context).plug(new TiBoard())
  board.isRunning = true
  repeat(context, () => board.send(scans[0]))
  return { kind: 'ti', dataPort: board.data.path }
}

describe.concurrent('an autopilot on the network', () => {
  it.for(NETWORK_MODES)('is asked for its IMU over %s, and again after a restart', async (mode, context) => {
    const { own, listen } = bench(context)
    const autopilot = own(new Autopilot())
    const port = await autopilot.onNetwork(mode)
    const run = await listen({ radar: await radarFor(context), imu: { kind: 'mavlink', port } })
    autopilot.call()
    repeat(context, () => autopilot.send(imu[0], nowS()), 10)
    await until(() => run.imu.length > 0)
    expect(run.imu[0].gyroRadS[0]).toBeCloseTo(imu[0].gyroRadS[0], 5)
    expect(run.source.origin.imu).toMatchObject({ name: port, type: expect.stringContaining('HIGHRES_IMU') })
    autopilot.restart()
    if (mode === 'tcpin') {
      await until(() => run.link('IMU').detail?.includes('dropped'))
      await until(() => !run.link('IMU').detail.includes('dropped'))
      autopilot.call()
    }
    await until(() => autopilot.intervals.size > 0)
    const count = run.imu.length
    await until(() => run.imu.length > count + 100)
    expect(run.codes().includes('link-lost') || mode.startsWith('udp')).toBe(true)
  })

  it('is listened for only at the address given, and a port in use is named', async (context) => {
    const { own, listen } = bench(context)
    const port = await own(new Autopilot()).onNetwork('udpin')
    await listen({ radar: await radarFor(context), imu: { kind: 'mavlink', port } })
    const again = openLive({ radar: await radarFor(context), imu: { kind: 'mavlink', port } })
    expect(await refusal(again)).toMatch(/Cannot listen on udpin:.* another program/)
    // This would fail if the listener had taken every address. Only Linux has it without being set up.
    if (process.platform !== 'linux') return
    await once(own(createSocket('udp4')).bind(Number(port.split(':')[2]), '127.0.0.2'), 'listening')
  })

  it.for([
    [{ port: 'udp://:14540' }, /needs an address.*127\.0\.0\.1.*0\.0\.0\.0/],
    [{ port: 'udpin:14550' }, /needs an address/],
    [{ port: 'tcp:127.0.0.1' }, /and a port/],
    [{ port: 'udpout:127.0.0.1:70000' }, /from 1 to 65535/],
    [{ port: 'udp:127.0.0.1:0', baud: 57_600 }, /has no baud rate/],
  ])('is not opened for %j', async ([link, message]) => {
    const request = { radar: { kind: 'ti', dataPort: 'none' }, imu: { kind: 'mavlink', ...link } }
    expect(await refusal(openLive(request))).toMatch(message)
  })

  it('is named as other tools name it', () => {
    const modes = ['udp:a:1', 'UDPOUT://a:1', 'tcp:a:1', 'tcpin://a:1', 'COM3', '/dev/serial/by-path/a:1']
    expect(modes.map((port) => splitNetworkPort(port)?.mode)).toEqual([
      ...NETWORK_MODES,
      undefined,
      undefined,
    ])
  })
})

it.concurrent.for([
  ['xsens', xsensMessage([], 0x10), xsensData],
  ['vectornav', vectorNavLine('VNASY,1'), vectorNavBinary],
])('a paused %s is resumed, and then left alone', async ([kind, resume, encode], context) => {
  const { plug, listen } = bench(context)
  const device = await plug(new PausedImu(resume))
  const run = await listen({ radar: await radarFor(context), imu: { kind, port: device.path } })
  repeat(context, () => device.write(encode(imu[0], nowS())), 20)
  await until(() => run.imu.length > 0)
  const { length } = device.heard
  await pause(1.5)
  expect(device.heard.length - length).toBeLessThan(2 * resume.length)
})
