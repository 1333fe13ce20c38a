import { InvalidArgumentError, Option, type Command } from 'commander'
import {
  BAUD_RANGE,
  BRIDGE_KINDS,
  SERIAL_IMU_KINDS,
  splitNetworkPort,
  USUAL_PORTS,
} from '../../shared/linkKinds.ts'
import type { BridgeAddress, LiveRequest } from '../../shared/liveSchema.ts'
import { usageError } from '../../shared/UserError.ts'
import { parseInteger } from './arguments.ts'
import { recordingRequest, type RecordingOptions } from './recordingOptions.ts'

interface SerialAddress<Kind> {
  kind: Kind
  port: string
  baud?: number
}

/** What commander makes of the flags below. */
export interface LiveOptions {
  live?: BridgeAddress | true
  radarLink?: BridgeAddress | SerialAddress<'ti'>
  imuLink?: BridgeAddress | SerialAddress<(typeof SERIAL_IMU_KINDS)[number]>
  radarCommandPort?: string
  eachRadar?: boolean
}

function splitKind<Kind extends string>(text: string, kinds: readonly Kind[]): [Kind | undefined, string] {
  const kind = kinds.find((each) => text.toLowerCase().startsWith(`${each}:`))
  return [kind, kind ? text.slice(kind.length + 1) : text]
}

/** `ws://HOST:PORT`, `HOST`, or either after `foxglove:` or `rosbridge:`. */
export function parseBridge(text: string): BridgeAddress {
  const [kind, rest] = splitKind(text, BRIDGE_KINDS)
  const url = rest.replace(/^\/\//, '')
  if (splitNetworkPort(url)) {
    throw new InvalidArgumentError(
      `Expected a bridge's address. For an autopilot, write --imu-link mavlink:${url}.`,
    )
  }
  if (url.trim() === '' || splitKind(url, ['ti', ...SERIAL_IMU_KINDS])[0] || /^(\/|COM\d+$)/i.test(url)) {
    throw new InvalidArgumentError(
      "Expected a bridge's address, such as ws://robot.local:8765. Serial ports go with --radar-link and --imu-link.",
    )
  }
  return { kind: kind ?? (url.includes(`:${USUAL_PORTS.rosbridge}`) ? 'rosbridge' : 'foxglove'), url }
}

const linkParser =
  <Kind extends string>(kinds: readonly Kind[]) =>
  (text: string): BridgeAddress | SerialAddress<Kind> => {
    if (splitKind(text, [...BRIDGE_KINDS, 'ws', 'wss'])[0]) return parseBridge(text)
    // An address as MAVProxy takes it is an autopilot's.
    const [kind, rest] = splitKind(splitNetworkPort(text) ? `mavlink:${text}` : text, kinds)
    const [, port, baud] = /^(.+?)(?:@(\w*))?$/.exec(rest) ?? []
    if (!kind || !port) {
      const forms = kinds.map((each) => `${each}:PORT`).join(', ')
      throw new InvalidArgumentError(`Expected ${forms} or ws://HOST:PORT. A port may end in @BAUD.`)
    }
    return { kind, port, baud: baud === undefined ? undefined : parseInteger(...BAUD_RANGE)(baud) }
  }

/** Adds the flags that name live links. Topics, fields and the `.cfg` are named as for a recording. */
export function addLiveOptions<C extends Pick<Command, 'addOption'>>(command: C): C {
  const options = [
    new Option(
      '--live [address]',
      'use live sensors: from foxglove_bridge or rosbridge at this address, such as ws://robot.local:8765, or on the links below',
    ).argParser(parseBridge),
    new Option('--radar-link <link>', "ti:DATA_PORT[@BAUD], or a bridge's address").argParser(
      linkParser(['ti']),
    ),
    new Option('--radar-command-port <port>', 'where to send --radar-config, to start a TI board'),
    new Option(
      '--imu-link <link>',
      `${SERIAL_IMU_KINDS.join('|')}:PORT[@BAUD], or a bridge's address. PORT may also be udpin:ADDRESS:PORT to listen, udpout:HOST:PORT or tcp:HOST:PORT`,
    ).argParser(linkParser(SERIAL_IMU_KINDS)),
  ]
  for (const option of options) command.addOption(option.helpGroup('Live sensors:'))
  return command
}

/** The request for these flags, or undefined if they ask for no live run. */
export function liveRequest(
  path: string | undefined,
  flags: LiveOptions & RecordingOptions,
): LiveRequest | undefined {
  const { live, radarLink, imuLink, radarCommandPort } = flags
  if (!live && !radarLink && !imuLink && radarCommandPort === undefined) return undefined
  if (path !== undefined) throw usageError('Name either a recording or live sensors, not both.')
  const bridge = live === true ? undefined : live
  const [radar, imu] = [radarLink ?? bridge, imuLink ?? bridge]
  if (!radar || !imu) {
    throw usageError(
      `Say where the ${radar ? 'IMU is' : imu ? 'radar is' : 'sensors are'}: --live ws://HOST:8765 for a ROS bridge, or ` +
        '--radar-link ti:PORT and --imu-link KIND:PORT for serial ports. "boresight links" lists the ports.',
    )
  }

  const used = new Set<string>()
  const use = <Name extends keyof typeof flags>(name: Name) => {
    used.add(name)
    return flags[name]
  }
  const request: LiveRequest = {
    radar:
      'url' in radar
        ? {
            ...radar,
            topic: use('radarTopic'),
            eachRadar: flags.eachRadar,
            triggerTopic: use('triggerTopic'),
            fields: use('radarFields'),
            angleUnit: use('angleUnit'),
            stamps: use('stamps'),
          }
        : {
            kind: 'ti',
            dataPort: radar.port,
            baud: radar.baud,
            commandPort: use('radarCommandPort'),
            configPath: use('radarConfig'),
          },
    imu:
      'url' in imu
        ? { ...imu, topic: use('imuTopic'), stamps: use('stamps'), fields: use('imuFields') }
        : { ...imu, fields: imu.kind === 'csv' ? use('imuFields') : undefined },
  }
  const isSource = (name: string, value: unknown) =>
    name === 'radarCommandPort' || Object.keys(recordingRequest(undefined, { [name]: value })).length > 0
  const [idle] = Object.entries(flags).find(([name, value]) => isSource(name, value) && !used.has(name)) ?? []
  if (idle === undefined) return request
  throw usageError(
    `--${idle.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} does not apply to these links. Leave it out.`,
  )
}
