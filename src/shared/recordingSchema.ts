import { z } from 'zod'
import {
  ANGLE_UNITS,
  DECIMAL_MARKS,
  IMU_ROLES,
  RADAR_ROLES,
  STAMP_CHOICES,
  TIME_UNITS,
  type RecordingRequest,
} from './RecordingRequest.ts'

/** A path, a topic, a port or a field. */
export const nameSchema = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !text.includes('\0'), 'A name cannot hold a NUL character')

export const radarFieldsSchema = z.partialRecord(z.enum(RADAR_ROLES), nameSchema)

const layout = {
  imuFields: z.partialRecord(z.enum(IMU_ROLES), nameSchema),
  radarFields: radarFieldsSchema,
  angleUnit: z.enum(ANGLE_UNITS),
  imuTimeUnit: z.enum(TIME_UNITS),
  radarTimeUnit: z.enum(TIME_UNITS),
  imuRateHz: z.number().positive(),
  radarRateHz: z.number().positive(),
  decimal: z.enum(DECIMAL_MARKS),
}

/** The part of a request that holds for every recording of one rig. Parsing a request with it picks that part. */
export const layoutSchema = z.object(layout).partial()

export const recordingRequestSchema = z
  .strictObject({
    ...layout,
    path: nameSchema,
    imuFile: nameSchema,
    radarFile: nameSchema,
    imuTopic: nameSchema,
    radarTopic: nameSchema,
    triggerTopic: nameSchema,
    stamps: z.enum(STAMP_CHOICES),
    radarConfig: nameSchema,
    messageDefinition: nameSchema,
    partial: z.boolean(),
    eachRadar: z.boolean(),
  } satisfies Record<keyof RecordingRequest, z.ZodType>)
  .partial() satisfies z.ZodType<RecordingRequest>
