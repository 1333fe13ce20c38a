import { z } from 'zod'
import { FORMAT_NAMES, type ExportOptions } from './formats.ts'
import { bridgeAddressSchema, liveRequestSchema } from './liveSchema.ts'
import { nameSchema as name, recordingRequestSchema } from './recordingSchema.ts'
import { rigDraftSchema } from './rig.ts'
import { givenSchema, settingsSchema } from './settingsSchema.ts'

const nothing = z.strictObject({})
const id = z.int()
const byId = z.strictObject({ id })
const speed = z.union([z.number().min(0.1).max(1000), z.literal('at-once')])
const annotation = z.strictObject({ operator: z.string().max(200), notes: z.string().max(20_000) }).partial()
const number = z.number()
/** Its index, in a run or session with several. */
const radar = z.int().min(0).optional()
const label = z.string().max(4096)

/** The candidate's name, where there were several radars: each has its own drift and last result. */
const chosenRadar = name.optional()

const source = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('practice'),
    /** Of the noise and the scene; random by default. The mount is the rig's own, and stays from run to run. */
    seed: z.int().min(0).optional(),
    /** Knocks the mount by this angle, to practise verifying. */
    knockDeg: z.number().min(0).max(45).optional(),
    /** 1 by default. */
    speed: z.number().min(0.1).max(50).optional(),
  }),
  z.strictObject({
    kind: z.literal('recording'),
    request: recordingRequestSchema,
    speed,
    chosenRadar,
  }),
  z.strictObject({ kind: z.literal('live'), request: liveRequestSchema, chosenRadar }),
  /** A re-run: the stored samples, into a new session. */
  z.strictObject({ kind: z.literal('session'), id, speed }),
])

const reference = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('session'), id }),
  /** `radar` and `imu` pick one where the file holds several. The turns are those of an export, undone. */
  z.strictObject({
    kind: z.literal('file'),
    path: name,
    radar: name.optional(),
    imu: name.optional(),
    turnRadar: z.boolean().optional(),
    turnImu: z.boolean().optional(),
  }),
])

const exportOptions = z
  .strictObject({
    imuFrame: label,
    radarFrame: label,
    imuTopic: label,
    radarTopic: label,
    radarFields: z.array(label).max(1000).readonly(),
    triggerTopic: label,
    scanDurationS: number.min(0).max(1),
    turnRadar: z.boolean(),
    turnImu: z.boolean(),
    kitFrame: label,
    imuInKit: z.tuple([number, number, number, number, number, number]).readonly(),
  } satisfies Record<keyof ExportOptions, z.ZodType>)
  .partial()

/** Without `radar`, all of a session's radars go into the one file. */
const exportRequest = z.strictObject({
  id,
  radar,
  format: z.enum(FORMAT_NAMES),
  options: exportOptions.optional(),
})

const updateRequest = z.strictObject({
  id,
  radar,
  path: name,
  options: exportOptions.optional(),
  radarFrames: z.array(label).max(64).optional(),
})

/** The arguments of every request. The service checks each message against these; `contract.ts` has the results. */
export const REQUESTS = {
  'app.info': nothing,

  'rig.list': nothing,
  'rig.save': rigDraftSchema,
  'rig.delete': byId,
  'rig.drift': byId,
  'model.list': nothing,
  'fleet.list': nothing,
  'fleet.export': z.strictObject({ name: label.optional() }),

  'files.choose': z.strictObject({
    purpose: z.enum(['recording', 'folder', 'calibration', 'session', 'other']),
  }),
  'files.list': z.strictObject({ folder: name.optional() }),
  'upload.begin': z.strictObject({ totalBytes: z.int().min(0) }),
  'upload.append': z.strictObject({ uploadId: z.uuid(), name, offset: z.int().min(0), base64: z.base64() }),
  'upload.discard': z.strictObject({ uploadId: z.uuid() }),

  'recording.identify': z.strictObject({ paths: z.array(name).min(1).max(1000) }),
  'recording.survey': z.strictObject({ request: recordingRequestSchema, rigId: id.optional() }),
  'recording.inspect': z.strictObject({ request: recordingRequestSchema }),
  'live.ports': nothing,
  'live.topics': bridgeAddressSchema,
  'reference.read': reference,

  'run.start': annotation.extend({
    rig: rigDraftSchema,
    source,
    /** Each key replaces what the rig gives or, in a re-run, what the original had. */
    settings: settingsSchema.optional(),
    /** Makes it a verify run. */
    reference: reference.optional(),
    /** Whether a live or practice run finishes by itself once the operator may stop. On by default. */
    autoFinish: z.boolean().optional(),
  }),
  'run.current': nothing,
  'run.proceed': nothing,
  'run.speed': z.strictObject({ speed }),
  'run.measure': z.strictObject({ given: givenSchema, radar }),
  'run.practiceTape': z.strictObject({ radar, keys: z.array(givenSchema.keyof()).optional() }),
  'run.finish': nothing,
  'run.discard': nothing,

  'session.list': z
    .strictObject({
      search: z.string().max(500),
      rigId: id,
      offset: z.int().min(0),
      limit: z.int().min(1).max(500),
    })
    .partial(),
  'session.get': z.strictObject({ id, radar }),
  'session.frame': z.strictObject({ id, radar, elapsedS: number }),
  'session.annotate': annotation.extend({ id }),
  'session.finish': byId,
  'session.measure': z.strictObject({ id, radar, given: givenSchema }),
  'session.compare': z.strictObject({ a: id, b: id }),
  'session.delete': byId,
  'session.export': byId,
  'session.import': z.strictObject({ path: name }),

  'export.preview': exportRequest,
  'export.save': exportRequest.extend({ confirmed: z.boolean().optional() }),
  'update.preview': updateRequest,
  'update.apply': updateRequest.extend({ digest: label, confirmed: z.boolean().optional() }),
} as const
