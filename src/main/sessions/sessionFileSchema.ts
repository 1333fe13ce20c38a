import { z } from 'zod'
import { AXES } from '../../shared/calibration/axes.ts'
import type { SensorFlaws } from '../../shared/calibration/result.ts'
import { rigDraftSchema } from '../../shared/rig.ts'
import type { Frame } from '../../shared/run.ts'
import { drawingSchema, settingsSchema, tolerancesSchema } from '../../shared/settingsSchema.ts'
import type { Outcome, SessionSetup } from './records.ts'

// Loose, so that what a later version adds comes through. All that this version reads is checked.
const object = z.looseObject
const n = z.number()
const text = z.string()
const numbers = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, n])) as Record<Key, typeof n>
const vec3 = z.tuple([n, n, n])
const xyzw = z.tuple([n, n, n, n])
const status = z.enum(['converged', 'weak', 'unobservable', 'given'])
const statuses = z.tuple([status, status, status])
const verdict = z.enum(['pass', 'incomplete', 'fail'])
const findings = z.array(
  object({ code: text, severity: z.enum(['info', 'warning', 'error']), message: text }),
)
const pose = object({ timeS: n, positionM: vec3, xyzw })
const mount = object({ rotation: z.tuple([n, n, n, n, n, n, n, n, n]), translationM: vec3, timeOffsetS: n })

const estimate = object({
  rotation: object({ xyzw, sigmaDeg: vec3, status: statuses }),
  translation: object({ m: vec3, sigmaM: vec3, status: statuses }),
  timeOffset: object({ s: n, sigmaS: n, status }),
})

const stream = object({
  name: text,
  type: text,
  clock: text,
  frameId: text.optional(),
  fields: z.array(text).optional(),
  triggerTopic: text.optional(),
  label: text.optional(),
  scansFollowNextTrigger: z.boolean().optional(),
  scanDurationS: n.optional(),
}).nullable()

const reference = object({
  label: text,
  notes: z.array(text),
  mount: mount.extend({
    sigmas: z.array(n).length(7).optional(),
    hasTimeOffset: z.boolean(),
    meanScanDelayS: n.optional(),
  }),
})

const radar = object({
  findings,
  drawing: drawingSchema,
  reference,
  truth: mount,
})
  .partial()
  .extend({ name: text })

const setup = object({
  uuid: z.uuid(),
  recordedAt: z.iso.datetime(),
  durationS: n,
  operator: text,
  notes: text,
  chosenRadar: text.nullable(),
  origin: object({
    kind: z.enum(['recording', 'live', 'practice']),
    format: text,
    location: text,
    simulated: z.boolean(),
    recordedAt: z.iso.datetime().optional(),
    imu: stream,
    radar: stream,
    radars: z.array(stream.unwrap()).optional(),
  }),
  sourceFindings: findings,
  settings: settingsSchema,
  reference: reference.nullable(),
  truth: mount.nullable(),
  drawing: drawingSchema.nullish(),
  radars: z.array(radar).min(1).max(64).nullish(),
}).refine(({ radars, settings }) => radars?.length === settings.radars?.length, {
  path: ['radars'],
}) satisfies z.ZodType<SessionSetup>

const frame = object({
  elapsedS: n,
  started: z.boolean(),
  estimate,
  verdict,
  pose: pose.nullable(),
  findings,
  scan: object({
    points: z.array(z.tuple([n, n, n, n, n])),
    total: n,
    velocityRadarMps: vec3.nullable(),
  }).nullable(),
  up: vec3.nullable(),
  place: object({
    ...numbers('aheadM', 'leftM', 'headingDeg', 'headingSigmaDeg', 'fieldDeg'),
    isLocated: z.boolean(),
  }).optional(),
}) satisfies z.ZodType<Frame>

const estimated = object(numbers('value', 'sigma'))
const onVehicle = object({
  xyzw,
  sigmaDeg: vec3,
  status: statuses,
  aheadOfAxle: object({ m: n, sigmaM: n, status }),
})
const has = <Value>(schema: z.ZodType) =>
  z.custom<Value>((value) => schema.safeParse(value).success).optional()
const flaws = (...keys: string[]) =>
  z.record(text, estimated).refine((found) => keys.every((key) => key in found))

const result = estimate.extend({
  sensors: has<SensorFlaws>(
    object({
      radar: flaws('dopplerScaleError', 'dopplerZeroMps', 'delayPerPointS'),
      imu: flaws('accelLagS', 'accelScaleError'),
    }),
  ),
  budget: z.record(z.enum(AXES), z.record(text, n)).optional(),
  filter: object({
    rotation: object({ xyzw, sigmaDeg: vec3 }),
    translation: object({ m: vec3, sigmaM: vec3 }),
    timeOffset: object(numbers('s', 'sigmaS')),
  }).optional(),
  vehicle: object({ radar: onVehicle, imu: onVehicle }).optional(),
  verdict,
  findings,
  tolerances: tolerancesSchema,
  covariance: z.array(n).length(49),
  biases: object({ gyroRadS: vec3, accelMps2: vec3 }).nullable(),
  noise: object(
    numbers('dopplerMps', 'azimuthDeg', 'elevationDeg', 'scanVelocityMps', 'gyroDensity', 'accelDensity'),
  ).nullable(),
  directions: object({ lookRadar: vec3, upImu: vec3 }).optional(),
  data: object(numbers('durationS', 'imuSamples', 'scans', 'points', 'inlierFraction')),
})

const plots = object({
  residuals: z.array(object(numbers('timeS', 'rmsMps', 'inlierFraction'))),
  histogram: object({ binWidthMps: n, firstCentreMps: n, counts: z.array(n) }),
  timing: z.array(object(numbers('offsetS', 'misfitMps'))),
  parts: z
    .array(object({ startS: n, endS: n, changes: z.array(n).length(7), sigmas: z.array(n).length(7) }))
    .optional(),
  bearings: z
    .record(z.enum(['azimuth', 'elevation']), z.array(object(numbers('angleDeg', 'meanMps', 'sigmaMps'))))
    .optional(),
  rests: z.array(object(numbers('startS', 'endS'))).optional(),
})

const held = ['holds', 'moved', 'undetermined'] as const

const outcome = object({
  calibration: object({ result, plots, trajectory: z.array(pose) }),
  verification: object({
    outcome: z.enum(held),
    change: object({
      rotationDeg: vec3,
      translationM: vec3,
      ...numbers('angleDeg', 'distanceM', 'timeOffsetS'),
    }),
    axes: z.array(object({ sigma: n, outcome: z.enum([...held, 'not-compared']) })).length(7),
    message: text,
  }).nullable(),
}) satisfies z.ZodType<Outcome>

export const FILE_FORMAT = 'boresight-session'
/** Version 2 only adds to version 1, so one schema reads both. */
export const FILE_VERSION = 2

export const signatureSchema = z.object({ format: z.literal(FILE_FORMAT), version: z.int() })
export const headerSchema = signatureSchema.extend({ rig: rigDraftSchema, setup })

export const recordSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('samples'), base64: text }),
  z.object({ type: z.literal('frame'), frame, radar: z.int().min(0).optional() }),
  /** Of each radar but the first. */
  z.object({ type: z.literal('outcome'), outcome, radar: z.int().min(1) }),
  z.object({ type: z.literal('end'), outcome: outcome.nullable() }),
])
