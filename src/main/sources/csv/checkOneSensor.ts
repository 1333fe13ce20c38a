import type { Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { takeTurns } from '../fields/takeTurns.ts'
import { listOf, excerpt } from '../wording.ts'
import { isValue } from './cells.ts'
import type { Row } from './rows.ts'
import { columnIn, type Scope } from './scopes.ts'
import type { Table } from './Table.ts'

/** Refuses rows that a column shows to be from several sensors. The message continues "In FILE, ". */
export function checkOneSensor(table: Table, rows: Row[], scope: Scope, sensor: Sensor): void {
  const signs: [keys: string, showsSeveral: (names: string[]) => boolean][] = [
    [`${sensor}id sensorid deviceid devicename ${sensor} sensor device`, () => true],
    ['headerframeid frameid topic', (names) => !names.some(isValue) && takeTurns(names)],
    // ArduPilot numbers its IMUs in a column I.
    [sensor === 'imu' ? 'instance i' : 'instance', takeTurns],
  ]
  for (const [keys, showsSeveral] of signs) {
    const index = columnIn(scope, keys)
    if (index === undefined) continue
    const names = rows.map(({ cells }) => cells[index]?.trim() ?? '')
    const distinct = [...new Set(names)]
    if (distinct.length < 2 || !showsSeveral(names)) continue
    throw new UserError(
      `"${excerpt(table.names[index] ?? '')}" shows rows of several sensors (${listOf(distinct)}). ` +
        `Save each one's rows as a file of its own, and name that with --${sensor} FILE.`,
    )
  }
}
