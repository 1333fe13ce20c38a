import type { TrajectoryPose } from '../../../shared/calibration/result.ts'
import { UserError } from '../../../shared/UserError.ts'
import { columnsNamed, sharedFactors } from '../fields/columns.ts'
import { parseLabel } from '../fields/labels.ts'
import { inferTimeUnit } from '../fields/timeUnits.ts'
import { fileKind } from '../files/fileKind.ts'
import type { Notes } from '../Notes.ts'
import { listOf } from '../wording.ts'
import { readRows, sampleRows } from './rows.ts'
import { openTable } from './Table.ts'
import { timeColumn } from './timeColumn.ts'
import { stamped } from './timing.ts'

const TUM_NAMES = ['t', 'x', 'y', 'z', 'qx', 'qy', 'qz', 'qw']
/** By `Label.key` without the axis; EuRoC's are `p_RS_R_x` and `q_RS_x`. */
const POSITIONS = ['prsr', 't', 'p', 'pos', 'position', '']
const ROTATIONS = ['qrs', 'q', 'quat', 'quaternion', 'orientation']

/** The time is in the first column. Named columns may be in any order; unnamed ones are in TUM's. */
export function posesInTable(path: string, notes: Notes): TrajectoryPose[] {
  fileKind(path)
  const table = openTable(path)
  const find = (names: string[]) => {
    const labels = names.map(parseLabel)
    const along = (stems: string[], axes: string[]) =>
      axes.flatMap((axis) =>
        columnsNamed(
          labels,
          stems.map((stem) => stem + axis),
        ).slice(0, 1),
      )
    return [...along(POSITIONS, ['x', 'y', 'z']), ...along(ROTATIONS, ['x', 'y', 'z', 'w'])]
  }
  const named = find(table.names)
  // A comment above a TUM file need not be a header.
  const tum = named.length === 0 && table.delimiter !== ',' && table.sample[0]?.length === TUM_NAMES.length
  if (tum) Object.assign(table, { names: TUM_NAMES, minCells: TUM_NAMES.length })
  const found = tum ? find(TUM_NAMES) : named
  if (found.length < 7) {
    throw new UserError(
      `${path} has the columns ${listOf(table.names)}, which do not show a pose. ` +
        `Put a header such as "${TUM_NAMES.join(' ')}" above them, in the order that they have.`,
    )
  }
  const time = timeColumn(table, 0, table.sample)
  const format = { columns: found.map(({ index }) => index), time }
  const times = sampleRows(table, format).map((row) => row.time)
  const unit = time.unit ?? inferTimeUnit(times, 'radar') ?? inferTimeUnit(times, 'imu') ?? 's'
  const clock = stamped(table, time, unit, NaN).clock()
  const [sx = 1, sy = 1, sz = 1] = sharedFactors(found.slice(0, 3), 'length')
  return [...readRows(table, format, notes)].flatMap(({ rows }) =>
    rows.map(
      ({
        cells,
        values: [x = NaN, y = NaN, z = NaN, qx = NaN, qy = NaN, qz = NaN, qw = NaN],
      }): TrajectoryPose => ({
        timeS: clock(cells),
        positionM: [x * sx, y * sy, z * sz],
        xyzw: [qx, qy, qz, qw],
      }),
    ),
  )
}
