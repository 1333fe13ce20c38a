import { z } from 'zod'
import { BAUD_RANGE, BRIDGE_KINDS, SERIAL_IMU_KINDS } from './linkKinds.ts'
import {
  layoutSchema,
  nameSchema as name,
  radarFieldsSchema,
  recordingRequestSchema,
} from './recordingSchema.ts'

const baud = z.int().min(BAUD_RANGE[0]).max(BAUD_RANGE[1]).optional()

/** If the other kind of bridge answers at `url`, that is used. A bare host name gets the kind's usual port. */
export const bridgeAddressSchema = z.strictObject({ kind: z.enum(BRIDGE_KINDS), url: name })

const imuBridge = bridgeAddressSchema.extend({
  /** Found by its type when there is only one. */
  topic: name.optional(),
  stamps: recordingRequestSchema.shape.stamps,
  fields: layoutSchema.shape.imuFields,
})

const radarBridge = imuBridge.extend({
  /** All of the bridge's radars, in place of one `topic`. */
  eachRadar: z.boolean().optional(),
  triggerTopic: name.optional(),
  fields: radarFieldsSchema.optional(),
  angleUnit: layoutSchema.shape.angleUnit,
})

const ti = z.strictObject({
  kind: z.literal('ti'),
  dataPort: name,
  baud,
  /** Without it, the board must already be running. It needs `configPath`. */
  commandPort: name.optional(),
  configPath: name.optional(),
})

const serialImu = z.strictObject({
  kind: z.enum(SERIAL_IMU_KINDS),
  /** A serial port, or a network address (see `splitNetworkPort`). */
  port: name,
  baud,
  /** For `csv`: columns by name, or by number from 1. */
  fields: layoutSchema.shape.imuFields,
})

export const liveRequestSchema = z.strictObject({
  radar: z.discriminatedUnion('kind', [radarBridge, ti]),
  imu: z.discriminatedUnion('kind', [imuBridge, serialImu]),
})

export type LiveRequest = z.infer<typeof liveRequestSchema>
export type BridgeAddress = z.infer<typeof bridgeAddressSchema>
export type ImuBridgeRequest = z.infer<typeof imuBridge>
export type RadarBridgeRequest = z.infer<typeof radarBridge>
export type TiRequest = z.infer<typeof ti>
export type SerialImuRequest = z.infer<typeof serialImu>

export interface SerialPortInfo {
  path: string
  description: string
}
