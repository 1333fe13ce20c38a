import { z } from 'zod'
import { liveRequestSchema } from './liveSchema.ts'
import { layoutSchema } from './recordingSchema.ts'
import {
  givenSchema,
  guessSchema,
  matcherSchema,
  platformSchema,
  tolerancesSchema,
} from './settingsSchema.ts'

export const rigDraftSchema = z.strictObject({
  /** Without it, the rig of the same name and serial number is meant, or else a new one. */
  id: z.int().optional(),
  name: z.string().trim().min(1, 'Give the rig a name').max(200),
  serial: z.string().trim().max(200),
  platform: platformSchema,
  tolerances: tolerancesSchema,
  /** The mount as drawn: the guess, and what the result is compared with. */
  nominal: guessSchema.optional(),
  given: givenSchema.optional(),
  matcher: matcherSchema.optional(),
  /** The field mapping and the live links last used; starting a run updates them. */
  layout: layoutSchema.optional(),
  live: liveRequestSchema.optional(),
})

export type RigDraft = z.infer<typeof rigDraftSchema>
export type Rig = RigDraft & { id: number }
export type ListedRig = Rig & { sessions: number; lastRunAt: string | null }
