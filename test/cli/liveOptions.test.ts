import { Command } from 'commander'
import { expect, it } from 'vitest'
import { addLiveOptions, liveRequest } from '../../src/main/cli/liveOptions.ts'
import { addRecordingOptions } from '../../src/main/cli/recordingOptions.ts'
import { bridgeUrl } from '../../src/main/sources/live/bridge/address.ts'
import { liveRequestSchema } from '../../src/shared/liveSchema.ts'

function requestFor(line) {
  const command = new Command().argument('[recording]').option('--json').exitOverride()
  addLiveOptions(addRecordingOptions(command)).configureOutput({ writeErr: () => undefined })
  command.parse(line.split(' '), { from: 'user' })
  const request = liveRequest(command.args[0], command.opts())
  return request && liveRequestSchema.parse(request)
}

it('asks for no live run without its flags', () => {
  expect(requestFor('flight.bag --imu-topic /imu')).toBeUndefined()
})

it.each([
  [
    '--live ws://robot:8765 --json --imu-topic /imu --radar-fields doppler=v',
    { kind: 'foxglove', url: 'ws://robot:8765', fields: { doppler: 'v' } },
    { kind: 'foxglove', url: 'ws://robot:8765', topic: '/imu' },
  ],
  [
    '--live robot:9090 --imu-link mavlink:COM4@921600',
    { kind: 'rosbridge', url: 'robot:9090' },
    { kind: 'mavlink', port: 'COM4', baud: 921_600 },
  ],
  [
    '--live --radar-link ti:/dev/ttyACM1 --radar-command-port /dev/ttyACM0 --radar-config a.cfg --imu-link rosbridge://robot',
    { kind: 'ti', dataPort: '/dev/ttyACM1', commandPort: '/dev/ttyACM0', configPath: 'a.cfg' },
    { kind: 'rosbridge', url: 'robot' },
  ],
  [
    '--radar-link ws://robot:1 --imu-link CSV:/dev/serial/by-path/pci-0:1.0 --imu-fields t=1',
    { kind: 'foxglove', url: 'ws://robot:1' },
    { kind: 'csv', port: '/dev/serial/by-path/pci-0:1.0', fields: { t: '1' } },
  ],
  [
    '--live robot --imu-link mavlink:udpin:127.0.0.1:14550',
    { kind: 'foxglove', url: 'robot' },
    { kind: 'mavlink', port: 'udpin:127.0.0.1:14550' },
  ],
  [
    '--live robot --imu-link tcp://[::1]:5760',
    { kind: 'foxglove', url: 'robot' },
    { kind: 'mavlink', port: 'tcp://[::1]:5760' },
  ],
])('reads %s', (line, radar, imu) => {
  expect(requestFor(line)).toEqual({ radar, imu })
})

it.each([
  ['--live', 'Say where the sensors are'],
  ['--radar-link ti:COM3', 'Say where the IMU is'],
  ['flight.bag --live robot', 'not both'],
  ['--live /dev/ttyUSB0', '--radar-link and --imu-link'],
  ['--live robot --imu-link /dev/ttyUSB0', 'vectornav:PORT, xsens:PORT'],
  ['--live robot --imu-link xsens:COM3@fast', 'whole number'],
  ['--live robot --imu-link xsens:COM3 --imu-topic /imu', '--imu-topic does not apply'],
  ['--live robot --radar-command-port COM3', '--radar-command-port does not apply'],
  ['--live udp:127.0.0.1:14550', '--imu-link mavlink:udp:127.0.0.1:14550'],
  ['--live robot --imu imu.csv', '--imu does not apply'],
])('refuses %s', (line, message) => {
  expect(() => requestFor(line)).toThrow(message)
})

it.each([
  ['foxglove', 'robot.local', 'ws://robot.local:8765/'],
  ['rosbridge', ' 10.0.0.2 ', 'ws://10.0.0.2:9090/'],
  ['rosbridge', '[::1]:80', 'ws://[::1]/'],
  ['foxglove', 'https://robot/bridge#top', 'wss://robot/bridge'],
])('completes the %s address "%s"', (kind, url, href) => {
  expect(bridgeUrl({ kind, url }).href).toBe(href)
})

it.each(['file:///tmp/a', 'ws+unix:///tmp/a', '/dev/ttyUSB0', 'two words'])(
  'takes "%s" for no address',
  (url) => {
    expect(() => bridgeUrl({ kind: 'foxglove', url })).toThrow("not a bridge's address")
  },
)
