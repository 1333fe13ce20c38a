import { expect } from 'vitest'
import { mountOf } from '../../../../src/main/engine/calibration/estimate.ts'
import { log } from '../../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../../src/main/engine/math/mat3.ts'
import { degrees } from '../../../../src/main/engine/math/units.ts'
import { norm, sub } from '../../../../src/main/engine/math/vec3.ts'
import { simulate } from '../../../../src/main/engine/simulation/simulate.ts'
import { cloudMessage, imuMessage, TI_CLOUD } from '../../support/messages.ts'

export const DURATION_S = 25
/** The radar's data take this much longer than the IMU's to reach the computer. */
const RADAR_DELAY_S = 0.04

// Stamps are the true times, so that each test can put its own clocks on them.
export const simulation = simulate({
  seed: 3,
  durationS: DURATION_S,
  imu: { rateHz: 100 },
  mount: { timeOffsetS: 0 },
})
const events = [...simulation.events]

/** Actions for `play`: each event is sent at `when` its time. */
const timed = (kind, send, when) =>
  events.filter((event) => event.kind === kind).map((event) => [when(event.timeS), () => send(event)])
export const imu = (send, when = (timeS) => timeS) => timed('imu', send, when)
export const scans = (send, when = (timeS) => timeS + RADAR_DELAY_S) => timed('scan', send, when)

/** As a USB adapter with a 16 ms latency timer passes data on. */
export const inBursts = (timeS) => Math.ceil(timeS / 0.016) * 0.016

export const sendImu = (bridge, clock) => (sample) =>
  bridge.publish('/imu', imuMessage({ ...sample, timeS: clock(sample.timeS) }))
export const sendScan = (bridge, clock) => (scan) =>
  bridge.publish('/radar', cloudMessage(scan, TI_CLOUD, { stampS: clock(scan.timeS) }))

export function expectRight(result, [offsetS, toleranceS]) {
  const mount = mountOf(result)
  expect(result.verdict, JSON.stringify(result.findings)).toBe('pass')
  expect(
    degrees(norm(log(mat3.mul(mount.rotation, mat3.transpose(simulation.truth.mount.rotation))))),
  ).toBeLessThan(1)
  expect(norm(sub(mount.translationM, simulation.truth.mount.translationM))).toBeLessThan(0.02)
  expect(Math.abs(mount.timeOffsetS - offsetS)).toBeLessThan(toleranceS)
}

/** Mapped clocks leave the difference of the links' delays, give or take this computer's scheduling. */
export const BY_ARRIVAL = [-RADAR_DELAY_S, 0.005]
