import { z } from 'zod'
import { MATCHERS, PLATFORMS, type CalibrationSettings } from './calibration/settings.ts'

const within = (limit: number) => z.number().min(-limit).max(limit)
const metres = within(100)
const angleDeg = within(360)
const offsetS = z.number()

const quaternionSchema = z
  .tuple([z.number(), z.number(), z.number(), z.number()])
  .refine((xyzw) => Math.abs(Math.hypot(...xyzw) - 1) < 0.05, 'A quaternion must have length 1')
  .readonly()

export const tolerancesSchema = z.strictObject({
  rotationDeg: z.number().positive(),
  translationM: z.number().positive(),
  timeOffsetS: z.number().positive(),
})

export const limitsSchema = tolerancesSchema.omit({ timeOffsetS: true }).partial()

export const guessSchema = z
  .strictObject({
    xyzw: quaternionSchema,
    translationM: z.tuple([metres, metres, metres]).readonly(),
    timeOffsetS: offsetS,
  })
  .partial()

export const drawingSchema = z.strictObject({
  nominal: guessSchema,
  limits: limitsSchema.optional(),
  label: z.string().optional(),
})

export const givenSchema = z
  .strictObject({
    rollDeg: angleDeg,
    pitchDeg: angleDeg,
    yawDeg: angleDeg,
    xM: metres,
    yM: metres,
    zM: metres,
    timeOffsetS: offsetS,
  })
  .partial()

export const matcherSchema = z.enum(MATCHERS)
export const platformSchema = z.enum(PLATFORMS)

export const settingsSchema = z
  .strictObject({
    tolerances: tolerancesSchema.partial(),
    guess: guessSchema,
    given: givenSchema,
    matcher: matcherSchema,
    platform: platformSchema,
    radars: z
      .array(
        z.strictObject({ name: z.string(), guess: guessSchema.optional(), given: givenSchema.optional() }),
      )
      .readonly(),
  })
  .partial() satisfies z.ZodType<CalibrationSettings>
