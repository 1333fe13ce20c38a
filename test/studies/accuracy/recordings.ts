import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import { exp } from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { range } from '../../../src/main/engine/math/statistics.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import { cross, dot, normalize, scale } from '../../../src/main/engine/math/vec3.ts'
import { editPoints } from '../../support/faults.ts'
import {
  countOf,
  largest,
  lengths,
  lengthsOf,
  outcomeOf,
  tableOf,
  VERDICTS,
  WORST_ERROR,
} from '../outcome.ts'
import { brief } from '../page.ts'
import { isCaught } from './ideal.ts'

/** Imported late, because it looks for the folder that --data names. */
const real = () => import('../../support/realBag.ts')

async function handHeld() {
  const { readRealBag, REAL_BAG_MOUNT } = await real()
  const events = await readRealBag()
  return { events, mount: REAL_BAG_MOUNT, startS: events.find(({ kind }) => kind === 'imu').timeS }
}

/** These references have the time offset of a mean scan. */
function against(mount, events) {
  const { result } = calibrate(events)
  const delayS = result.sensors?.radar.meanScanDelayS?.value ?? 0
  return outcomeOf(result, { ...mount, timeOffsetS: mount.timeOffsetS + delayS })
}

export const recordings = {
  needsData: true,
  cases: () => [
    {
      name: 'TI hand-held (real)',
      run: () => handHeld().then(({ mount, events }) => against(mount, events)),
    },
    {
      name: 'RIs-Calib (simulated)',
      async run() {
        const { readEvents, RISCALIB_BAG, RISCALIB_MOUNT } = await real()
        return against(RISCALIB_MOUNT, await readEvents({ path: RISCALIB_BAG }))
      },
    },
  ],
  table: (groups) =>
    tableOf('Recording', groups, [
      ['Verdict', ([run]) => run.verdict],
      ...['Rotation, °', 'Lever arm, mm', 'Offset, ms'].map((title, i) => [
        title,
        ([run]) => `${brief(lengthsOf(run)[i])} (${brief(lengths(run.sigmas)[i])})`,
      ]),
    ]),
}

const CUTS_S = [0, 0.4, 1, 2, 3, 4.5, 6, 7.5, 9, 10, 11]

/** The largest ratio between two runs' sigmas of one axis. */
const sigmaRatio = (runs) =>
  largest(
    range(7).map((i) => {
      const sigmas = runs.map((run) => run.sigmas[i])
      return Math.max(...sigmas) / Math.min(...sigmas)
    }),
  )

export const trims = {
  needsData: true,
  cases: () =>
    CUTS_S.map((cutS) => ({
      name: `less ${cutS} s`,
      async run() {
        const { events, mount, startS } = await handHeld()
        return against(mount, cutS ? events.filter(({ timeS }) => timeS >= startS + cutS) : events)
      },
    })),
  table: (groups) =>
    tableOf(
      'Recording',
      [{ name: 'TI, whole and trimmed', runs: groups.flatMap(({ runs }) => runs) }],
      [VERDICTS, WORST_ERROR, ["Largest ratio of an axis's sigmas", (runs) => sigmaRatio(runs).toFixed(2)]],
    ),
  misses: {
    'No pass, or over 1.5° or 15 mm': ({ verdict }, [deg, mm]) => verdict !== 'pass' || deg > 1.5 || mm > 15,
  },
}

/** About the middle of the recording's motion. */
const SLIP_AT_S = 23

const turned = (angleDeg) => (axis) => (point) =>
  mat3.apply(exp(scale(axis, radians(angleDeg))), point.slice(0, 3))

/** A radar that sits elsewhere moves faster by ω × shift, and each point's Doppler shows that. */
const shifted = (distanceM) => (axis) => (point, gyroRadarRadS) => {
  const position = point.slice(0, 3)
  return [...position, point[3] - dot(normalize(position), cross(gyroRadarRadS, scale(axis, distanceM)))]
}

const withSlip = (name, slipAlong) => ({
  name,
  async run() {
    const { events, mount, startS } = await handHeld()
    const samples = events.filter(({ kind }) => kind === 'imu')
    const gyroAt = new Map(
      events
        .filter(({ kind }) => kind === 'scan')
        .map(({ timeS }) => [timeS, samples.findLast((s) => s.timeS <= timeS + mount.timeOffsetS)?.gyroRadS]),
    )
    return range(3).map((i) => {
      const slip = slipAlong(mat3.column(mat3.IDENTITY, i))
      const slipped = editPoints(events, (point, timeS) =>
        timeS < startS + SLIP_AT_S
          ? point
          : slip(point, mat3.applyTransposed(mount.rotation, gyroAt.get(timeS))),
      )
      return { ...against(mount, slipped), note: `${'xyz'[i]}:` }
    })
  },
})

export const injected = {
  needsData: true,
  cases: () => [
    ...[3, 5, 8, 12].map((deg) => withSlip(`${deg}°`, turned(deg))),
    ...[5, 10, 15].map((cm) => withSlip(`${cm} cm`, shifted(cm / 100))),
  ],
  table: (groups) => tableOf('Slip', groups, [VERDICTS, ['`mount-slip`', (runs) => countOf(runs, isCaught)]]),
  misses: {
    'Wrong pass': null,
    'Converged outside tolerance': null,
    'False fail': null,
    'Largest errors in sigmas': null,
    'Passed all the same': ({ verdict }) => verdict === 'pass',
  },
}
