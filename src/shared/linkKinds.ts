// Apart from liveSchema.ts, so that the command line can name these without loading zod.
export const BRIDGE_KINDS = ['foxglove', 'rosbridge'] as const
export const SERIAL_IMU_KINDS = ['vectornav', 'xsens', 'mavlink', 'csv'] as const
export const USUAL_PORTS = { foxglove: 8765, rosbridge: 9090 } as const
export const BAUD_RANGE = [300, 12_000_000] as const

/** Spelt as MAVProxy and MAVSDK spell them. With `in` this computer listens; with `out` it calls the device. */
export const NETWORK_MODES = ['udpin', 'udpout', 'tcpout', 'tcpin'] as const
export type NetworkMode = (typeof NETWORK_MODES)[number]

/** The parts of an IMU's port such as `udpin:0.0.0.0:14550` or `tcp://robot:5760`; undefined for a serial port. */
export function splitNetworkPort(port: string): { mode: NetworkMode; address: string } | undefined {
  const [, scheme = '', address = ''] = /^(\w+):(?:\/\/)?(.*)$/s.exec(port.trim()) ?? []
  const name = scheme.toLowerCase().replace(/^udp$/, 'udpin').replace(/^tcp$/, 'tcpout')
  const mode = NETWORK_MODES.find((each) => each === name)
  return mode && { mode, address }
}
