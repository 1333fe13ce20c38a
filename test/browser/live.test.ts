import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { Autopilot } from '../sources/live/support/Autopilot.ts'
import { MockBridge } from '../sources/live/support/MockBridge.ts'
import { cloudMessage, imuMessage, TI_CLOUD } from '../sources/support/messages.ts'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import { field, follow, heading, nameRig, press, region, verdict } from './user.ts'

const open = useBrowser()
const AT_REST = { gyroRadS: [0, 0, 0], accelMps2: [0, 0, -9.81] }
const CLOUD = 'sensor_msgs/PointCloud2'

/** A bridge with two radar topics, of which /front carries a hand-held rig in real time. */
async function startBridge(onTestFinished) {
  const topics = { '/imu': 'sensor_msgs/Imu', '/front': CLOUD, '/rear': CLOUD }
  const bridge = await new MockBridge(topics, { subprotocol: 'foxglove.sdk.v1' }).start()
  const events = simulate({ seed: 1, durationS: 600 }).events[Symbol.iterator]()
  let next = events.next().value
  const startS = Date.now() / 1000
  const timer = setInterval(() => {
    for (; next && startS + next.timeS < Date.now() / 1000; next = events.next().value) {
      const event = { ...next, timeS: startS + next.timeS }
      if (event.kind === 'imu') bridge.publish('/imu', imuMessage(event))
      else for (const name of ['/front', '/rear']) bridge.publish(name, cloudMessage(event, TI_CLOUD))
    }
  }, 20)
  onTestFinished(() => {
    clearInterval(timer)
    return bridge.close()
  })
  return bridge
}

describe('live sensors', () => {
  it('are found on a bridge, show a dropped link, and are remembered with the rig', async ({
    onTestFinished,
  }) => {
    const { page, home } = await open()
    await nameRig(page, 'Bench', /Calibrate a live rig/)
    // Tight enough that the run cannot have passed by the time its link is dropped.
    await follow(page, 'Back')
    await field(page, 'Rotation tolerance').fill('0.7')
    await press(page, 'Choose the source')
    const bridge = await startBridge(onTestFinished)
    const [radar, imu] = [region(page, 'Radar'), region(page, 'IMU')]
    await field(radar, 'Address').fill(bridge.address.url)
    expect(await field(imu, 'Address').inputValue()).toBe(bridge.address.url)
    await press(radar, 'Find topics')
    await radar.getByRole('combobox', { name: 'Topic' }).selectOption({ label: '/front' })
    await expectText(field(imu, 'Topic').locator(':checked'), '/imu')
    await page.getByLabel('Finish by itself').uncheck()
    await audit(page, 'source-live')

    await press(page, 'Connect and check')
    await heading(page, 'Both sensors look good')
    const links = page.getByRole('list', { name: 'Links' })
    await expectText(links, /Connected[\s\S]*Connected/)
    await audit(page, 'check-live')
    bridge.isDown = true
    bridge.drop()
    await expectText(links, /Reconnecting/)
    await press(page, 'Start moving')
    await expectText(region(page, 'What to do').getByRole('status'), /not connected/)
    await audit(page, 'move-dropped')
    bridge.isDown = false
    await expectText(links, /Connected[\s\S]*Connected/)
    await heading(page, 'Done. You can stop')
    await audit(page, 'move-done')
    await press(page, 'Finish now')
    expect(await verdict(page)).toBe('Calibration passed')

    await follow(page, 'Rigs')
    await press(page, 'Calibrate')
    expect(await field(radar, 'Topic').inputValue()).toBe('/front')

    await field(radar, 'Link').selectOption({ label: 'TI mmWave board (serial)' })
    await field(radar, 'Data port').fill(join(home, 'data-port'))
    await field(radar, 'Command port').fill(join(home, 'command-port'))
    await field(radar, 'Configuration (.cfg)').fill(join(home, 'missing.cfg'))
    await field(imu, 'Link').selectOption({ label: 'VectorNav (serial)' })
    await field(imu, 'Port').fill(join(home, 'imu-port'))
    await press(page, 'Connect and check')
    await expectText(page.getByRole('alert'), /missing\.cfg/)
    await audit(page, 'source-serial')

    await field(radar, 'Link').selectOption({ label: 'ROS, through foxglove_bridge' })
    await field(imu, 'Link').selectOption({ label: 'MAVLink (UDP or TCP)' })
    await field(imu, 'Connection').selectOption({ label: 'UDP: this computer calls the autopilot' })
    const autopilot = new Autopilot()
    const timer = setInterval(() => autopilot.send(AT_REST, Date.now() / 1000), 10)
    onTestFinished(() => {
      clearInterval(timer)
      autopilot.close()
    })
    await field(imu, 'Address and port').fill((await autopilot.onNetwork('udpout')).replace('udpout:', ''))
    await audit(page, 'source-network')
    await press(page, 'Connect and check')
    await expectText(links, /IMU on udpout:127\.0\.0\.1[\s\S]*/)
    await expectText(links, /Connected[\s\S]*Connected/)
  })
})
