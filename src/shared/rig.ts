import { z } from 'zod'
import { liveRequestSchema } from './liveSchema.ts'
import { radarKey } from './origin.ts'
import { layoutSchema } from './recordingSchema.ts'
import {
  givenSchema,
  guessSchema,
  limitsSchema,
  matcherSchema,
  platformSchema,
  tolerancesSchema,
} from './settingsSchema.ts'

/** One of a rig's several radars, named after its topic or file. */
const radarSchema = z.strictObject({
  name: z.string().trim().min(1, 'Give each radar a name').max(4096),
  nominal: guessSchema.optional(),
  given: givenSchema.optional(),
})

export const rigDraftSchema = z.strictObject({
  /** Without it, the rig of the same name and serial number is meant, or else a new one. */
  id: z.int().optional(),
  name: z.string().trim().min(1, 'Give the rig a name').max(200),
  serial: z.string().trim().max(200),
  /** Saving a unit of a model changes the model's settings (see `Model`), and so those of its other units. */
  model: z.string().trim().min(1).max(200).optional(),
  platform: platformSchema,
  tolerances: tolerancesSchema,
  /** The mount as drawn: the guess, and what the result is compared with. */
  nominal: guessSchema.optional(),
  /** Set if it is in the axes of the ROS drivers, as a URDF is; with what its file said of either sensor. */
  nominalForRos: z.strictObject({ turnRadar: z.boolean(), turnImu: z.boolean() }).partial().optional(),
  limits: limitsSchema.optional(),
  given: givenSchema.optional(),
  /** Where there are several, these take the place of `nominal` and `given`. */
  radars: z
    .array(radarSchema)
    .max(64)
    .refine(
      (all) => new Set(all.map(({ name }) => radarKey(name))).size === all.length,
      'Two radars have the same name. Rename one',
    )
    .optional(),
  matcher: matcherSchema.optional(),
  /** The field mapping and the live links last used; starting a run updates them. */
  layout: layoutSchema.optional(),
  live: liveRequestSchema.optional(),
})

export type RigDraft = z.infer<typeof rigDraftSchema>
export type Rig = RigDraft & { id: number }
export type ListedRig = Rig & { sessions: number; lastRunAt: string | null }

type Shared = Pick<
  RigDraft,
  'platform' | 'tolerances' | 'nominal' | 'nominalForRos' | 'limits' | 'matcher' | 'radars'
>
/** What many units have in common. Measured axes are never part of it: they were measured on one unit. */
export type Model = Shared & { name: string }

export const sharedSettings = ({
  platform,
  tolerances,
  nominal,
  nominalForRos,
  limits,
  matcher,
  radars,
}: Shared): Shared => ({
  platform,
  tolerances,
  nominal,
  nominalForRos,
  limits,
  matcher,
  radars: radars?.map(({ name, nominal }) => ({ name, nominal })),
})

/** The rig as a unit of this model. */
export function asUnitOf<Unit extends RigDraft>(rig: Unit, model: Model): Unit {
  const givenOf = (name: string) =>
    rig.radars?.find((radar) => radarKey(radar.name) === radarKey(name))?.given
  const radars = model.radars?.map((radar) => ({ ...radar, given: givenOf(radar.name) }))
  return { ...rig, ...sharedSettings(model), radars, model: model.name }
}
