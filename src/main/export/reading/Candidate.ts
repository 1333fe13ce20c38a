import type { Turns } from '../../../shared/axes.ts'
import type { ReferenceMount } from '../../../shared/calibration/Verification.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { scale, type Vec3 } from '../../../shared/math/vec3.ts'
import type { SourceOrigin } from '../../../shared/origin.ts'
import type { Entry } from './Entry.ts'

export interface ReadOptions extends Partial<Turns> {
  /** Which radar and which IMU, by frame, topic or key, where the file holds several. */
  radar?: string
  imu?: string
  /** The recording's point fields: rio's rotation depends on them. */
  radarFields?: readonly string[]
  /** Like `radar` and `imu`, but only for a file that names frames. */
  radarFrame?: string
  imuFrame?: string
  /** The data that the mount is for. It is given in their axes, and their frames choose among several. */
  origin?: SourceOrigin
}

export interface CalibrationFile extends ReferenceMount {
  format: string
  /** What had to be assumed, and what else the user should be told. */
  notes: string[]
}

/** One sensor's mount in a file. Only the chosen one is read, so that a fault in another does not matter. */
export interface Candidate {
  name: string
  /** The radar that Boresight's own result is of, where that was one of several. */
  radar?: string
  read(): CalibrationFile
}

/** Looks for its format in one mapping of a file. `turns` will be undone on another tool's mount. */
export type Recogniser = (mapping: Entry, options: ReadOptions, turns: Turns) => Candidate[]

export interface Placement {
  rotation: Mat3
  translationM: Vec3
}

export const found = (
  format: string,
  placement: Placement,
  timeOffsetS?: number,
  notes: string[] = [],
): CalibrationFile => ({
  format,
  ...placement,
  timeOffsetS: timeOffsetS ?? 0,
  hasTimeOffset: timeOffsetS !== undefined,
  notes,
})

export const optionalNumber = (entry: Entry): number | undefined =>
  entry.exists ? entry.number() : undefined

export const inverted = ({ rotation, translationM }: Placement): Placement => ({
  rotation: mat3.transpose(rotation),
  translationM: scale(mat3.applyTransposed(rotation, translationM), -1),
})

export const namesImu = (name: string, options: ReadOptions): boolean =>
  options.imu ? name === options.imu : /imu/i.test(name)
