import { describe, expect, test } from 'vitest'
import { FlawRemover } from '../../../src/main/engine/calibration/FlawRemover.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import { pointCount } from '../../../src/main/engine/samples.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { inertialsOf } from '../../../src/main/engine/simulation/trajectory.ts'
import { editImu, editPoints } from '../../support/faults.ts'
import { expectClose } from '../../support/numerics.ts'
import { QUIET_IMU, QUIET_RADAR } from './runs.ts'

const FLAWLESS = {
  gyro: mat3.IDENTITY,
  accel: mat3.IDENTITY,
  accelLagS: 0,
  toAntenna: mat3.IDENTITY,
  azimuthScale: 0,
  elevationScale: 0,
  azimuthPerDoppler: 0,
  dopplerZeroMps: 0,
  dopplerScale: 1,
  delayPerPointS: 0,
  offsetAtPoints: 0,
}

const simulated = ({ imu = {}, radar = {} }) =>
  simulate({
    durationS: 1,
    imu: { ...QUIET_IMU, ...imu },
    radar: { ...QUIET_RADAR, azimuthFovDeg: 45, elevationFovDeg: 30, pointsSwing: 0.5, ...radar },
  })

function cleaned(events, kind, flaws = {}) {
  const remover = new FlawRemover({ ...FLAWLESS, ...flaws })
  return [...events].map((event) => remover.clean(event)).filter((event) => event.kind === kind)
}
const numbers = (scans) => scans.map(({ timeS, points }) => [timeS, points])

describe("a radar's scans become a flawless one's", () => {
  const flawless = [...simulated({}).events].filter(({ kind }) => kind === 'scan')

  test.each([
    [{ azimuthScaleError: 0.07 }, { azimuthScale: 0.07 }],
    [{ elevationScaleError: -0.3 }, { elevationScale: -0.3 }],
    [{ azimuthPerDopplerDeg: 4 }, { azimuthPerDoppler: radians(4) }],
    [
      { dopplerZeroMps: 0.125, dopplerScaleError: 0.1 },
      { dopplerZeroMps: 0.125, dopplerScale: 1.1 },
    ],
    [{ delayPerPointS: 0.001 }, { delayPerPointS: 0.001 }],
  ])('despite %o', (radar, flaws) => {
    expectClose(numbers(cleaned(simulated({ radar }).events, 'scan', flaws)), numbers(flawless), 1e-4)
  })

  test('whichever of its axes looks ahead', () => {
    const toAntenna = fromRollPitchYaw([0, 0, -Math.PI / 2])
    const turned = (events) => editPoints(events, ([x, y, z]) => mat3.applyTransposed(toAntenna, [x, y, z]))
    const { events } = simulated({ radar: { azimuthScaleError: -0.07, elevationScaleError: 0.1 } })
    const flaws = { toAntenna, azimuthScale: -0.07, elevationScale: 0.1 }
    expectClose(numbers(cleaned(turned(events), 'scan', flaws)), numbers(turned(flawless)), 1e-4)
  })

  test('but for the delay of the scan that the time offset stands for', () => {
    const [scan] = flawless
    const flaws = { delayPerPointS: 0.001, offsetAtPoints: pointCount(scan) }
    expect(cleaned([scan], 'scan', flaws)[0].timeS).toBe(scan.timeS)
    const thinned = { ...scan, recordedPoints: pointCount(scan) + 100 }
    expect(cleaned([thinned], 'scan', flaws)[0].timeS).toBeCloseTo(scan.timeS - 0.1, 9)
  })
})

test.each([0.022, 0, -0.022])(
  "an IMU's samples become true despite skewed axes and a lag of %d s",
  (accelLagS) => {
    const { events, truth } = simulated({ imu: { accelLagS, accelScaleError: 0.1 } })
    const skew = [1.02, 0.03, 0, -0.01, 0.97, 0.02, 0, 0.04, 1]
    const skewed = editImu(events, ({ gyroRadS }) => ({ gyroRadS: mat3.apply(skew, gyroRadS) }))
    const flaws = { accelLagS, gyro: mat3.inverse(skew), accel: mat3.scaledIdentity(1 / 1.1) }
    const samples = cleaned(skewed, 'imu', flaws).slice(5)
    expectClose(
      samples.map(({ gyroRadS, accelMps2 }) => ({ gyroRadS, accelMps2 })),
      samples.map(({ timeS }) => inertialsOf(truth.poseAt, timeS)),
      1e-3,
    )
  },
)
