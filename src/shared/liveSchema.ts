import { z } from 'zod'
import { nameSchema as name, radarFieldsSchema } from './recordingSchema.ts'

const baud = z.int().min(300).max(12_000_000)

const rosLink = z.strictObject({
  kind: z.enum(['foxglove', 'rosbridge']),
  url: name,
  /** Found by its type when there is only one. */
  topic: name.optional(),
})

const radarLinkSchema = z.discriminatedUnion('kind', [
  rosLink.extend({ triggerTopic: name.optional(), fields: radarFieldsSchema.optional() }),
  z.strictObject({
    kind: z.literal('ti'),
    dataPort: name,
    baud: baud.optional(),
    /** Both or neither: without them the board must already be running. */
    commandPort: name.optional(),
    configPath: name.optional(),
  }),
])

const imuLinkSchema = z.discriminatedUnion('kind', [
  rosLink,
  z.strictObject({
    kind: z.enum(['vectornav', 'xsens', 'mavlink', 'csv']),
    port: name,
    baud: baud.optional(),
  }),
])

export const liveRequestSchema = z.strictObject({ radar: radarLinkSchema, imu: imuLinkSchema })
export type LiveRequest = z.infer<typeof liveRequestSchema>

export const bridgeAddressSchema = rosLink.omit({ topic: true })

export interface SerialPortInfo {
  path: string
  description: string
}
