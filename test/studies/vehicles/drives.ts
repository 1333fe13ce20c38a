import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { rms } from '../../../src/main/engine/math/statistics.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { simulatedOutcome, tableOf, VERDICTS, WORST_SIGMAS, WRONG } from '../outcome.ts'
import { headingDeg, WORST_YAW, yawError, yawErrorsOf } from './heading.ts'

const YAW_AIMS_DEG = { town: 0.3, yard: 0.7, highway: 0.3 }

/** Every third radar is flat. */
const drive = (motion, platform) => ({
  name: `${motion}, ${platform ?? 'untold'}`,
  run(seed) {
    const setup = { seed, motion, durationS: 45, radar: { flat: seed % 3 === 0 } }
    const { truth, ...simulation } = simulate(setup)
    const events = [...simulation.events]
    const { result } = calibrate(events, { platform })
    const trueDeg = headingDeg(mat3.mul(truth.imuInVehicle.attitude, truth.mount.rotation))
    return { ...simulatedOutcome(result, truth, events), ...yawError(result, trueDeg), setup, platform }
  },
})

export const drives = {
  count: 100,
  cases: () =>
    ['ground', undefined].flatMap((platform) =>
      Object.keys(YAW_AIMS_DEG).map((motion) => drive(motion, platform)),
    ),
  table: (groups) =>
    tableOf('Drive and platform', groups, [
      VERDICTS,
      WORST_SIGMAS,
      WRONG,
      WORST_YAW,
      ['RMS, °', (runs) => (runs[0].platform ? rms(yawErrorsOf(runs)).toFixed(2) : '–')],
    ]),
  misses: {
    'Yaw against the vehicle missing or off': ({ platform, yaw, setup }) =>
      platform && !(Math.abs(yaw?.errorDeg) <= YAW_AIMS_DEG[setup.motion]),
  },
}
