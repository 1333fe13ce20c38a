import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { calibrate, calibrateEach } from '../../../src/main/engine/calibration/Calibrator.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { fromQuaternion, toRollPitchYaw } from '../../../src/shared/math/rotation.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import { delayRadar, editPoints, scaleDoppler, scaleImu } from '../../support/faults.ts'
import {
  readEvents,
  readRadars,
  readRealBag,
  REAL_BAG_MOUNT,
  RISCALIB_BAG,
  RISCALIB_MOUNT,
} from '../../support/realBag.ts'
import { score } from '../../support/scoring.ts'
import { hasTestData, testData } from '../../support/testData.ts'

describe.runIf(hasTestData)("other people's recordings", () => {
  const within = (result, truth, [angleDeg, distanceM, delayS]) => {
    const errors = score(result, truth)
    expect(errors.angleDeg).toBeLessThan(angleDeg)
    expect(errors.distanceM).toBeLessThan(distanceM)
    expect(errors.delayS).toBeLessThan(delayS)
  }

  test('the hand-held TI radar, also with wrong units, sign and clock all at once', async () => {
    const events = await readRealBag()
    const { result } = calibrate(events)
    expect(result.verdict).toBe('pass')
    within(result, REAL_BAG_MOUNT, [2, 0.025, 0.004])

    const spoiled = delayRadar(scaleDoppler(scaleImu(events, { gyro: 57.29578, accel: 1 / 9.81 }), -1), 46)
    const mended = calibrate(spoiled).result
    within(mended, { ...REAL_BAG_MOUNT, timeOffsetS: REAL_BAG_MOUNT.timeOffsetS - 46 }, [2, 0.025, 0.004])
    expect(mended.findings.map(({ code }) => code)).toEqual([
      'gyro-units',
      'accel-units',
      'doppler-sign',
      'clocks-apart',
    ])
  })

  // The halves of the sound recording already differ by 2°, so the smaller slip is no proof of a loose mount.
  test.each([
    [5, 'incomplete', 'parts-disagree'],
    [12, 'fail', 'mount-slip'],
  ])('the same, tipped by %d° half way through its motion, is %s', async (angleDeg, verdict, code) => {
    const events = await readRealBag()
    const slipS = events.find(({ kind }) => kind === 'imu').timeS + 22
    const tipped = editPoints(events, (point, timeS) =>
      timeS < slipS ? point : mat3.apply(so3.exp([0, radians(angleDeg), 0]), point),
    )
    const { result } = calibrate(tipped)
    expect([result.verdict, result.findings[0].code]).toEqual([verdict, code])
  })

  test("RIs-Calib's simulation", async () => {
    const { result } = calibrate(await readEvents({ path: RISCALIB_BAG }))
    expect(result.verdict).toBe('pass')
    within(result, RISCALIB_MOUNT, [0.3, 0.01, 0.0015])
  })

  // In the first, traffic fakes a change of speed that matches the IMU eight seconds away.
  test.each([
    ['1077', 'left'],
    ['0061', 'rear_right'],
  ])('in nuScenes drive %s, the %s radar is upright and looks the published way', async (drive, name) => {
    const path = (file) => testData('nuscenes', drive, file)
    const events = await readEvents({ imuFile: path('imu.csv'), radarFile: path(`radar_${name}.csv`) })
    const { result } = calibrate(events, { platform: 'ground' })
    const { yawDeg } = JSON.parse(readFileSync(path('mounts.json'), 'utf8'))[name]
    const [roll, , yaw] = toRollPitchYaw(fromQuaternion(result.vehicle.radar.xyzw)).map(degrees)
    expect(result.verdict).toBe('incomplete')
    expect(Math.abs(roll)).toBeLessThan(10)
    expect(Math.abs(yaw - yawDeg)).toBeLessThan(2)
    expect(Math.abs(result.timeOffset.s)).toBeLessThan(0.2)
  })

  test('the radars of a nuScenes drive, fitted together, all look the published way', async () => {
    const path = (file) => testData('nuscenes', '1077', file)
    const published = Object.entries(JSON.parse(readFileSync(path('mounts.json'), 'utf8')))
    const files = published.map(([name]) => path(`radar_${name}.csv`))
    const radars = published.map(([name]) => ({ name }))
    const results = calibrateEach(await readRadars(path('imu.csv'), files), { platform: 'ground', radars })
    results.forEach(({ result }, i) => {
      const yawDeg = degrees(toRollPitchYaw(fromQuaternion(result.vehicle.radar.xyzw))[2])
      expect(result.verdict).toBe('incomplete')
      expect(Math.abs(yawDeg - published[i][1].yawDeg)).toBeLessThan(1.6)
    })
  })

  test.each(['A', 'B'])('radar %s of the go-kart is incomplete, and says why', async (name) => {
    const [imuFile, radarFile] = ['imu', `radar${name}`].map((file) =>
      testData('gokart', `${file}_outside2.csv`),
    )
    const { result } = calibrate(await readEvents({ imuFile, radarFile }))
    expect([result.verdict, result.translation.status[2]]).toEqual(['incomplete', 'unobservable'])
    expect(result.findings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['vibration', 'coarse-doppler', 'clocks-apart']),
    )
  })

  test.each([
    ['A', 30, [0, 22]],
    ['A', 30, [9, 30]],
    ['B', -30, [4, 26]],
    ['A', 30, [3, 20]],
  ])(
    'radar %s of the go-kart looks %d° to the left in seconds %j too',
    async (name, directionDeg, [fromS, toS]) => {
      const [imuFile, radarFile] = ['imu', `radar${name}`].map((file) =>
        testData('gokart', `${file}_outside2.csv`),
      )
      const events = await readEvents({ imuFile, radarFile })
      const startsS = Object.fromEntries(events.toReversed().map(({ kind, timeS }) => [kind, timeS]))
      const part = events.filter(
        ({ kind, timeS }) => timeS >= startsS[kind] + fromS && timeS < startsS[kind] + toS,
      )
      const { result } = calibrate(part, { platform: 'ground' })
      const [x, y] = mat3.column(fromQuaternion(result.vehicle.radar.xyzw), 1)
      expect(result.verdict).toBe('incomplete')
      expect(Math.abs(degrees(Math.atan2(y, x)) - directionDeg)).toBeLessThan(15)
      expect(Math.abs(result.timeOffset.s - 391.2)).toBeLessThan(0.3)
      // The shortest part matches nearly as well some seconds away.
      expect(result.timeOffset.sigmaS > 1).toBe(toS - fromS < 20)
    },
  )
})
