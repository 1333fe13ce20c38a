import type { Acceptance } from './acceptance.ts'
import type { Comparison, SessionSummary } from './session.ts'

export const UNIT_STATUSES = {
  within: 'Passed, within limits',
  pass: 'Passed',
  unjudged: 'Passed, limits not judged',
  outside: 'Outside limits',
  moved: 'Moved',
  incomplete: 'Incomplete',
  fail: 'Failed',
  none: 'No result',
} as const
export type UnitStatus = keyof typeof UNIT_STATUSES

/** One value for each of `AXES`, in rad, m and s; null where it is not known. */
export type ByAxis = (number | null)[]

export interface FleetUnit {
  rig: SessionSummary['rig']
  status: UnitStatus
  /** The run that decides the status. */
  session: SessionSummary | null
  estimate: Comparison['a']['estimate'] | null
  acceptance: Acceptance | null
  /** From the fleet's `centre`. */
  differences: ByAxis
}

/** The units of one model, or the rigs of one name, for one of their radars. Simulated results stand apart. */
export interface Fleet {
  name: string
  isModel: boolean
  radar: string | null
  simulated: boolean
  /** What the differences count from. An axis that the nominal mount leaves out counts from the mean. */
  centre: 'nominal' | 'mean'
  units: FleetUnit[]
  /** Of the differences, over the units whose calibration passed. */
  spread: { count: number } & Record<'mean' | 'sd' | 'min' | 'max', ByAxis>
}

export const SPREAD_LABELS = {
  mean: 'Mean',
  sd: 'Standard deviation',
  min: 'Lowest',
  max: 'Highest',
} as const

export const fleetTitle = ({ name, radar }: Fleet): string => (radar === null ? name : `${name}, ${radar}`)

export const centreInWords = ({ centre }: Fleet): string =>
  centre === 'nominal'
    ? "Differences from the nominal mount, or from the fleet's mean where it states no value."
    : "Differences from the fleet's mean."

/** Such as "2 passed, within limits; 1 failed". */
export const tallyInWords = ({ units }: Fleet): string =>
  Object.entries(UNIT_STATUSES)
    .map(([status, label]) => [units.filter((unit) => unit.status === status).length, label] as const)
    .flatMap(([count, label]) => (count > 0 ? `${count} ${label.toLowerCase()}` : []))
    .join('; ')
