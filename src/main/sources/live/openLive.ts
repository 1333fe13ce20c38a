import type { LiveRequest } from '../../../shared/liveSchema.ts'
import { usageError } from '../../../shared/UserError.ts'
import { Notes } from '../Notes.ts'
import { excerpt } from '../wording.ts'
import { bridgeUrl } from './bridge/address.ts'
import { BridgeLink } from './bridge/BridgeLink.ts'
import { SerialImuLink } from './imu/SerialImuLink.ts'
import type { Link } from './Link.ts'
import { LiveSource } from './LiveSource.ts'
import { TiLink } from './ti/TiLink.ts'

function checkPorts({ radar, imu }: LiveRequest): void {
  const ports = [
    ...(radar.kind === 'ti' ? [radar.dataPort, radar.commandPort] : []),
    'port' in imu && imu.port,
  ]
  const twice = ports.find((port, i) => port && ports.indexOf(port) < i)
  if (!twice) return
  throw usageError(
    `${excerpt(twice)} is named twice. The IMU, the radar's data and the radar's commands each need a port of their own.`,
  )
}

function linksFor({ radar, imu }: LiveRequest, notes: Notes): Link[] {
  if ('url' in radar && 'url' in imu) {
    const shiftsS: number[] = []
    return bridgeUrl(radar).href === bridgeUrl(imu).href
      ? [new BridgeLink(radar, { radar, imu }, notes, shiftsS)]
      : [new BridgeLink(radar, { radar }, notes, shiftsS), new BridgeLink(imu, { imu }, notes, shiftsS)]
  }
  notes.add(
    'link-clocks',
    'info',
    'The sensors share no clock, so the time offset is between their data as they reach this computer, and includes ' +
      "each link's least delay. Rotation and lever arm hold anywhere; for the offset that a robot's software " +
      "needs, calibrate through that software's own stamps.",
  )
  return [
    'url' in radar ? new BridgeLink(radar, { radar }, notes) : new TiLink(radar, notes),
    'url' in imu ? new BridgeLink(imu, { imu }, notes) : new SerialImuLink(imu, notes),
  ]
}

/** Connects to a radar and an IMU. Throws `UserError` if either link cannot be set up. Main thread only. */
export async function openLive(request: LiveRequest, signal?: AbortSignal): Promise<LiveSource> {
  checkPorts(request)
  const notes = new Notes()
  const source = new LiveSource(linksFor(request, notes), notes)
  await source.open(signal)
  return source
}
