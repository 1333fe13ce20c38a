import { Bag } from '@foxglove/rosbag'
import { FileReader } from '@foxglove/rosbag/node.js'
import { expect, it } from 'vitest'
import { runCli, startCli } from '../../support/cli.ts'
import { REAL_BAG } from '../../support/realBag.ts'
import { hasTestData } from '../../support/testData.ts'
import { cloudTopic, imuTopic } from '../support/messages.ts'
import { expectEvents } from '../support/recordings.ts'
import { rigData } from '../support/rig.ts'
import { bench } from './support/bench.ts'
import { RealFoxglove } from './support/RealFoxglove.ts'
import { pause, play, until } from './support/timing.ts'

it.concurrent("reads ROS 2 messages from Foxglove's own server", async (context) => {
  const { own, listen } = bench(context)
  const server = await own(new RealFoxglove()).start()
  const { imu, scans } = rigData()
  const topics = [imuTopic(imu, { ros2: true }), cloudTopic(scans, { ros2: true })]
  topics.forEach((topic) => server.advertise(topic))
  // Named as the other kind, and this server lets any client in.
  const address = { kind: 'rosbridge', url: server.url }
  const run = await listen({ radar: address, imu: address })
  await until(() => server.isSubscribed('/imu', '/radar'))
  for (const { name, messages } of topics) for (const message of messages) server.send(name, message)
  await until(() => run.imu.length === imu.length && run.scans.length === scans.length)
  await run.stop()
  expectEvents(run.imu, imu)
  expectEvents(run.scans, scans)
})

it.concurrent.runIf(hasTestData)("gives the real bag's own result through that server", async (context) => {
  const server = await bench(context).own(new RealFoxglove()).start()
  const file = bench(context).own(new FileReader(REAL_BAG))
  const bag = new Bag(file)
  await bag.open()
  const names = [...bag.connections.values()].map(({ topic: name, type, messageDefinition: definition }) => {
    server.advertise({ name, type, definition, encoding: 'ros1' })
    return name
  })
  const messages = []
  await bag.readMessages({ noParse: true }, ({ topic, timestamp: { sec, nsec }, data }) =>
    messages.push({ topic, receiveS: sec + nsec / 1e9, bytes: Uint8Array.from(data) }),
  )
  const fromFile = JSON.parse((await runCli(['calibrate', REAL_BAG, '--json'])).stdout)
  const { imu, radar } = fromFile.source
  expect(names).toContain(radar.triggerTopic)

  const cli = startCli(['calibrate', '--live', server.url, '--json'])
  await until(() => cli.output.stderr.includes('Ctrl-C') && server.isSubscribed(imu.name, radar.name))
  // So fast that the run cannot pass and stop before the end.
  await play(
    messages.map((each) => [
      (each.receiveS - messages[0].receiveS) / 100,
      () => server.send(each.topic, each),
    ]),
  )
  await pause(2)
  if (!cli.output.stderr.includes('Finishing')) cli.child.kill('SIGINT')
  const live = JSON.parse((await cli.ended).stdout)
  expect(live.source).toMatchObject({ format: 'foxglove', imu, radar })
  expect(live.verdict).toBe(fromFile.verdict)
  expect(live.findings.map(({ code }) => code)).toEqual(fromFile.findings.map(({ code }) => code))
  const values = ({ rotation, translation, timeOffset }) => [...rotation.xyzw, ...translation.m, timeOffset.s]
  values(live).forEach((value, i) => expect(value).toBeCloseTo(values(fromFile)[i], 6))
})
