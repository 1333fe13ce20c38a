import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { Block, Layout } from './blocks/Block.ts'
import type { Reading } from './blocks/imuFlaws.ts'
import type { ChainRows } from './Chain.ts'
import type { Evidence } from './Evidence.ts'
import type { Noise } from './Noise.ts'
import type { Moment } from './Path.ts'

/** One measurement on the chain, of whatever kind. */
export interface Rows extends ChainRows {
  measurer: Measurer
  /** Tells the measurer which of its own this is. */
  index: number
  moment: Moment
  /** Through it the IMU's flaws act on these rows. */
  reading: Reading
  /** Measured less predicted. */
  miss: Vec3
  /** The prediction's Jacobian by each parameter of the measurer's blocks. */
  columns: Vec3[]
  /** The covariance that each source of the measurer's noise gives at a variance of 1. */
  sources: Mat3[]
  /** From 0 to 1; the covariance has been divided by it. */
  trust: number
  /** At rest, rounded Doppler is exact, so such rows say nothing about the noise in motion. */
  showsNoise: boolean
}

/** A kind of measurement: a radar's scans, or what a vehicle's wheels allow. */
export interface Measurer {
  readonly blocks: readonly Block[]
  readonly noise: Pick<Noise<string>, 'variances' | 'tally' | 'update'>
  /** At the present estimate. */
  rows(): Rows[]
  /** What `rows.columns` would be under another motion. */
  columns(index: number, moment: Moment): Vec3[]
  /** Adds what the measurement says of the parameters without passing through the motion. */
  addDirect?(rows: Rows, evidence: Evidence, layout: Layout): void
  /** Is told how hard the rows pull once the states have settled. */
  settle?(rows: Rows, pull: Vec3): void
}

/** `fixed` is a variance along every axis. */
export function covarianceOf(sources: readonly Mat3[], variances: readonly number[], fixed: number): Mat3 {
  const sum: number[] = [...mat3.scaledIdentity(fixed)]
  for (let j = 0; j < sources.length; j++)
    for (let i = 0; i < 9; i++) sum[i]! += variances[j]! * sources[j]![i]!
  return sum as unknown as Mat3
}
