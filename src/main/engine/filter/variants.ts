import { CONVENTIONAL_ERROR } from './conventionalError.ts'
import { EQUIVARIANT_ERROR } from './equivariantError.ts'
import { Filter } from './Filter.ts'
import { cartesianNoise, sphericalNoise, type PointNoise } from './pointNoise.ts'
import type { FilterName, FilterNoise, FilterStart } from './tracking.ts'

export interface Variant {
  label: string
  filter(start: FilterStart, noise: FilterNoise): Filter
  pointNoise(noise: FilterNoise): PointNoise
  /** Leaves out `DopplerScan.refineBearings`, so that Cᵛ is formed exactly as in the paper. */
  rawBearings?: boolean
}

const eqf = (start: FilterStart, noise: FilterNoise): Filter => new Filter(start, noise, EQUIVARIANT_ERROR)
const ekf = (start: FilterStart, noise: FilterNoise): Filter => new Filter(start, noise, CONVENTIONAL_ERROR)

/** The paper's filter and its two baselines. Each baseline differs from it in one thing only. */
export const VARIANTS: Record<FilterName, Variant> = {
  ekf: { label: 'EKF', filter: ekf, pointNoise: sphericalNoise },
  'eqf-star': { label: 'EqF*', filter: eqf, pointNoise: cartesianNoise },
  eqf: { label: 'EqF', filter: eqf, pointNoise: sphericalNoise },
}
