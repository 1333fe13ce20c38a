// Apart from liveSchema.ts, so that the command line can name these without loading zod.
export const BRIDGE_KINDS = ['foxglove', 'rosbridge'] as const
export const SERIAL_IMU_KINDS = ['vectornav', 'xsens', 'mavlink', 'csv'] as const
export const USUAL_PORTS = { foxglove: 8765, rosbridge: 9090 } as const
export const BAUD_RANGE = [300, 12_000_000] as const
