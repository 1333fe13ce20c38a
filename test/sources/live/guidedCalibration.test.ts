import { expect, it } from 'vitest'
import { connect, RIG, serve } from '../../support/app.ts'
import { startCli } from '../../support/cli.ts'
import { cloudMessage, TI_CLOUD } from '../support/messages.ts'
import { START_S } from '../support/rig.ts'
import { bench } from './support/bench.ts'
import { SOUND_CONFIG, TiBoard } from './support/devices.ts'
import { xsensData } from './support/packets.ts'
import { Pty } from './support/Pty.ts'
import { play, until } from './support/timing.ts'
import { simulation, imu, scans, sendImu, sendScan, expectRight, BY_ARRIVAL } from './support/playedRig.ts'

// These go through other processes, and so by the real clock.
it.concurrent('the command line guides two radars from a bridge, each with its own result', async (context) => {
  const topics = {
    '/imu': 'sensor_msgs/Imu',
    '/left': 'sensor_msgs/PointCloud2',
    '/right': 'sensor_msgs/PointCloud2',
  }
  const bridge = await bench(context).bridge({ subprotocol: 'foxglove.sdk.v1' }, topics)
  const given = `right:z=${simulation.truth.mount.translationM[2]}`
  const cli = startCli([
    'calibrate',
    '--live',
    bridge.address.url,
    '--each-radar',
    '--given',
    given,
    '--json',
  ])
  const send = (topic) => (scan) =>
    bridge.publish(topic, cloudMessage(scan, TI_CLOUD, { stampS: START_S + scan.timeS }))
  await play([
    ...imu(sendImu(bridge, (timeS) => START_S + timeS)),
    ...scans(send('/left')),
    ...scans(send('/right')),
  ])
  cli.child.kill('SIGINT')
  const { stdout, stderr } = await cli.ended
  expect(stderr).toMatch(/\n\/left\n.*\n\/right\n.*>> /s)
  const results = JSON.parse(stdout)
  expect(results.map(({ radar, translation }) => [radar, translation.status[2]])).toEqual([
    ['/left', 'converged'],
    ['/right', 'given'],
  ])
  for (const result of results) expectRight(result, [0, 0.002])
})

it.concurrent('calibrates through the built command line, with guidance in the terminal', async (context) => {
  const { plug } = bench(context)
  const [board, port] = await Promise.all([plug(new TiBoard()), plug(new Pty())])
  const { dataPort, commandPort, configPath } = board.link(
    SOUND_CONFIG.replace('clutterRemoval -1 0', 'clutterRemoval -1 1'),
  )
  const radar = [
    '--radar-link',
    `ti:${dataPort}`,
    '--radar-command-port',
    commandPort,
    '--radar-config',
    configPath,
  ]
  const cli = startCli(['calibrate', '--live', ...radar, '--imu-link', `xsens:${port.path}@460800`, '--json'])
  await until(() => board.isRunning)
  await play([
    ...imu((sample) => port.write(xsensData(sample, sample.timeS))),
    ...scans((scan) => board.send(scan)),
  ])
  // It may have stopped by itself; if not, this is the operator's Ctrl-C.
  if (!cli.output.stderr.includes('Finishing')) cli.child.kill('SIGINT')
  const { status, stdout, stderr } = await cli.ended
  expect(status, stderr).toBe(0)
  expectRight(JSON.parse(stdout), BY_ARRIVAL)
  expect(stderr).toContain('clutter removal')
  expect(stderr).toMatch(/IMU on .*: connected/)
  expect(stderr).toContain('>> ')
})

it.concurrent('calibrates through the app, which shows a dropped socket and stores the session', async (context) => {
  const [bridge, server] = await Promise.all([
    bench(context).bridge({ subprotocol: 'foxglove.sdk.v1' }),
    serve(),
  ])
  const { call, states, ended } = await connect(server.url)
  const request = { radar: bridge.address, imu: bridge.address }
  expect((await call('live.topics', bridge.address)).imu.choices).toMatchObject([{ name: '/imu' }])
  const { sessionId } = await call('run.start', {
    rig: RIG,
    source: { kind: 'live', request },
    autoFinish: false,
  })
  await call('run.proceed')
  const clock = (timeS) => START_S + timeS
  await play([...imu(sendImu(bridge, clock)), ...scans(sendScan(bridge, clock)), [12, () => bridge.drop()]])
  await call('run.finish')
  expect(await ended(sessionId)).toMatchObject({
    phase: 'finished',
    origin: { kind: 'live', format: 'foxglove' },
  })
  expect(states.flatMap(({ links }) => links.map(({ state }) => state))).toContain('reconnecting')
  expectRight((await call('session.get', { id: sessionId })).calibration.result, [0, 0.002])
})
