import { splitNetworkPort, USUAL_PORTS, type NetworkMode } from '../../../shared/linkKinds.ts'
import type { LiveRequest, SerialImuRequest } from '../../../shared/liveSchema.ts'
import type { AngleUnit, FieldMapping, StampChoice } from '../../../shared/RecordingRequest.ts'
import type { Choice } from '../../display/labels.ts'

type Kind = LiveRequest['radar' | 'imu']['kind'] | 'mavlink-network'
type BridgeKind = keyof typeof USUAL_PORTS

/** The fields of every kind of link at once, so that trying another kind loses nothing typed. */
export interface LinkForm {
  kind: Kind
  url: string
  topic?: string
  eachRadar?: boolean
  triggerTopic?: string
  stamps?: StampChoice
  angleUnit?: AngleUnit
  fields?: FieldMapping<string>
  port: string
  baud?: number
  mode: NetworkMode
  address: string
  commandPort?: string
  configPath?: string
}

const BRIDGES: Choice<Kind>[] = [
  { value: 'foxglove', label: 'ROS, through foxglove_bridge' },
  { value: 'rosbridge', label: 'ROS, through rosbridge' },
]
export const LINK_CHOICES = {
  radar: [...BRIDGES, { value: 'ti', label: 'TI mmWave board (serial)' }],
  imu: [
    ...BRIDGES,
    { value: 'vectornav', label: 'VectorNav (serial)' },
    { value: 'xsens', label: 'Xsens MTData2 (serial)' },
    { value: 'mavlink', label: 'MAVLink (serial)' },
    { value: 'mavlink-network', label: 'MAVLink (UDP or TCP)' },
    { value: 'csv', label: 'CSV lines from a microcontroller (serial)' },
  ],
} satisfies Record<string, Choice<Kind>[]>

export const usualUrl = (kind: BridgeKind): string => `ws://localhost:${USUAL_PORTS[kind]}`

export const isBridge = (kind: Kind): kind is BridgeKind => kind in USUAL_PORTS

export function toForm(link?: LiveRequest['radar' | 'imu']): LinkForm {
  const network = link?.kind === 'mavlink' ? splitNetworkPort(link.port) : undefined
  return {
    kind: 'foxglove',
    url: usualUrl('foxglove'),
    port: link?.kind === 'ti' ? link.dataPort : '',
    mode: 'udpin',
    address: '',
    ...link,
    ...(network && { kind: 'mavlink-network', port: '', ...network }),
  }
}

function deviceImu({ kind, port, baud, fields, mode, address }: LinkForm): SerialImuRequest {
  if (kind === 'mavlink-network') {
    // An address that was pasted from another tool brings its own mode.
    const parts = splitNetworkPort(address) ?? { mode, address: address.trim() }
    return { kind: 'mavlink', port: `${parts.mode}:${parts.address}` }
  }
  return {
    kind: kind as SerialImuRequest['kind'],
    port: port.trim(),
    baud,
    fields: kind === 'csv' ? fields : undefined,
  }
}

export function toRequest(radar: LinkForm, imu: LinkForm): LiveRequest {
  const bridge = (kind: BridgeKind, { url, topic, stamps, fields }: LinkForm) => ({
    kind,
    url: url.trim(),
    topic: topic || undefined,
    stamps,
    fields,
  })
  const { triggerTopic, angleUnit, baud, commandPort, configPath } = radar
  return {
    radar: isBridge(radar.kind)
      ? {
          ...bridge(radar.kind, radar),
          ...(radar.eachRadar && { eachRadar: true, topic: undefined }),
          triggerTopic: triggerTopic || undefined,
          angleUnit,
        }
      : {
          kind: 'ti',
          dataPort: radar.port.trim(),
          baud,
          commandPort: commandPort?.trim() || undefined,
          configPath,
        },
    imu: isBridge(imu.kind) ? bridge(imu.kind, imu) : deviceImu(imu),
  }
}
