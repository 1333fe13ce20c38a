import type { z } from 'zod'
import { usageError } from '../../shared/UserError.ts'
import { POINT_STRIDE, type SensorEvent } from '../engine/samples.ts'

// Callers in plain JavaScript have no compiler to tell them.

export function checked<T>(name: string, schema: z.ZodType, value: T): T {
  const [issue] = schema.safeParse(value).error?.issues ?? []
  if (issue) throw usageError(`${[name, ...issue.path].join('.')}: ${issue.message}.`)
  return value
}

const isVector = (value: unknown): boolean => Array.isArray(value) && value.length === 3

/** A copy, since callers may fill the same arrays again. */
export function ownEvent(event: SensorEvent): SensorEvent {
  const { kind, timeS, gyroRadS, accelMps2, points } = Object(event) as Record<string, unknown>
  const isSample = kind === 'imu' && isVector(gyroRadS) && isVector(accelMps2)
  const isScan = kind === 'scan' && points instanceof Float32Array && points.length % POINT_STRIDE === 0
  if (typeof timeS !== 'number' || !(isSample || isScan)) {
    throw usageError(
      "An event must be { kind: 'imu', timeS, gyroRadS: [x, y, z], accelMps2: [x, y, z] } or { kind: 'scan', " +
        'timeS, points }, where points is a Float32Array of x, y, z, Doppler and strength for each point.',
    )
  }
  return event.kind === 'imu'
    ? { ...event, gyroRadS: [...event.gyroRadS], accelMps2: [...event.accelMps2] }
    : { ...event, points: event.points.slice() }
}
