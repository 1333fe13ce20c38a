import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { calibrate, calibrateEach } from '../../../src/main/engine/calibration/Calibrator.ts'
import { fromQuaternion, fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { median, range } from '../../../src/main/engine/math/statistics.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import { countOf, largest, outcomeOf, tableOf, VERDICTS, WORST_SIGMAS } from '../outcome.ts'
import { WORST_YAW, yawError } from './heading.ts'

const WAYS = ['ground', undefined].flatMap((platform) =>
  [true, false].map((isJoint) => ({
    name: `${platform ?? 'untold'}, ${isJoint ? 'jointly' : 'singly'}`,
    platform,
    isJoint,
  })),
)

async function resultsOf(imuFile, radarFiles, { platform, isJoint }) {
  // Imported late, because it looks for the folder that --data names.
  const { readRadars } = await import('../../support/realBag.ts')
  const alone = async (file) => calibrate(await readRadars(imuFile, [file]), { platform }).result
  if (!isJoint) return Promise.all(radarFiles.map(alone))
  const all = await readRadars(imuFile, radarFiles)
  const radars = radarFiles.map((name) => ({ name }))
  return calibrateEach(all, { platform, radars }).map(({ result }) => result)
}

/** nuScenes does not publish the IMU's pose. It is near the rear axle, and about this high. */
const IMU_HEIGHT_M = 0.54
const ALLOWANCES = [...Array(3).fill(radians(2)), ...Array(3).fill(0.3)]

function againstPublished(result, { yawDeg, m: [x, y, z] }) {
  const rotation = fromRollPitchYaw([0, 0, radians(yawDeg)])
  const outcome = outcomeOf(result, { rotation, translationM: [x, y, z - IMU_HEIGHT_M], timeOffsetS: 0 })
  const { errors, sigmas, statuses } = outcome
  const stated = range(6).filter((i) => statuses[i] !== 'unobservable')
  const inSigmas = stated.map((i) => Math.max(0, Math.abs(errors[i]) - ALLOWANCES[i]) / sigmas[i])
  const isUpsideDown = [result.rotation, result.vehicle?.radar].some(
    (pose) => pose && fromQuaternion(pose.xyzw)[8] < 0,
  )
  // With so rough a truth, no tolerance can be checked.
  return { ...outcome, inSigmas, wrong: 0, isUpsideDown, ...yawError(result, yawDeg) }
}

async function allDrives(folder, way) {
  const outcomes = []
  for (const drive of readdirSync(folder).filter((name) => /^\d+$/.test(name))) {
    const path = (name) => join(folder, drive, name)
    const mounts = Object.entries(JSON.parse(readFileSync(path('mounts.json'), 'utf8')))
    const results = await resultsOf(
      path('imu.csv'),
      mounts.map(([name]) => path(`radar_${name}.csv`)),
      way,
    )
    mounts.forEach(([name, mount], i) => {
      const outcome = againstPublished(results[i], mount)
      // Drives of one car have the same published mounts.
      outcomes.push({
        ...outcome,
        radar: JSON.stringify(mount),
        note: `${drive} ${name}: ${outcome.note ?? ''}`,
      })
    })
  }
  return outcomes
}

function spreadBetweenDrives(runs) {
  const byRadar = Map.groupBy(
    runs.filter(({ yaw }) => yaw),
    ({ radar }) => radar,
  )
  const yaws = [...byRadar.values()].map((same) => same.map(({ yaw }) => yaw.errorDeg))
  return yaws.length > 0 ? largest(yaws.map((same) => Math.max(...same) - Math.min(...same))).toFixed(2) : '–'
}

export const nuscenes = {
  needsData: true,
  cases: ({ data }) =>
    WAYS.map((way) => ({ name: way.name, run: () => allDrives(join(data, 'nuscenes'), way) })),
  table: (groups) =>
    tableOf('Platform and fit', groups, [
      VERDICTS,
      ['Upside down', (runs) => countOf(runs, ({ isUpsideDown }) => isUpsideDown)],
      WORST_SIGMAS,
      WORST_YAW,
      ['Between drives, °', spreadBetweenDrives],
      [
        'Median σ of yaw against the IMU, °',
        (runs) => (median(runs.map(({ sigmas }) => sigmas[2])) / radians(1)).toFixed(1),
      ],
    ]),
  misses: {
    'Upside down': ({ isUpsideDown }) => isUpsideDown,
    'Yaw over 1.6° off': ({ yaw }) => Math.abs(yaw?.errorDeg) > 1.6,
  },
}

/** By the builders' account; the radars look along their own y. The offset is that of a separate fit to the wheels. */
const KART = { directionsDeg: [30, -30], timeOffsetS: 391.2 }

async function kart(folder, way) {
  const files = ['A', 'B'].map((name) => join(folder, `radar${name}_outside2.csv`))
  const results = await resultsOf(join(folder, 'imu_outside2.csv'), files, way)
  return results.map((result, i) => {
    const directionDeg = KART.directionsDeg[i]
    const rotation = fromRollPitchYaw([0, 0, radians(directionDeg - 90)])
    const outcome = outcomeOf(result, { rotation, translationM: [0, 0, 0], timeOffsetS: KART.timeOffsetS })
    // The mount against the IMU has no truth.
    return { ...outcome, inSigmas: [], wrong: 0, directionDeg, ...yawError(result, directionDeg, 1) }
  })
}

const bothRadars = (cell) => (runs) => runs.map(cell).join(', ')

export const gokart = {
  needsData: true,
  cases: ({ data }) => WAYS.map((way) => ({ name: way.name, run: () => kart(join(data, 'gokart'), way) })),
  table: (groups) =>
    tableOf('Platform and fit', groups, [
      VERDICTS,
      [
        'Directions, °',
        bothRadars(({ yaw, directionDeg }) =>
          yaw ? `${(directionDeg + yaw.errorDeg).toFixed(0)} ± ${yaw.sigmaDeg.toFixed(0)}` : '–',
        ),
      ],
      ['Clocks off by, s', bothRadars(({ errors }) => Math.abs(errors[6]).toFixed(2))],
    ]),
  misses: { 'Largest errors in sigmas': null },
}
