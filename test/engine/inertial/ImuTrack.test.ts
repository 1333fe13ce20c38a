import { test } from 'vitest'
import { ImuTrack } from '../../../src/main/engine/inertial/ImuTrack.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import { expectClose } from '../../support/numerics.ts'

// The longer track stores only some of its samples' integrals.
test.each([20_000, 300_001])('a track of %d samples integrates a steady spin-up exactly', (count) => {
  const timeS = Float64Array.from({ length: count }, (_, i) => i / 1000)
  const alongZ = (slope) =>
    new Float64Array(3 * count).map((_, o) => (o % 3 === 2 ? slope * timeS[(o - 2) / 3] : 0))
  const track = new ImuTrack({ timeS, gyroRadS: alongZ(0.01), accelMps2: alongZ(0.1) })
  for (const t of [0.5, 7.0013, 7.0024, track.endS - 0.0207]) {
    expectClose(track.at(t).attitude, so3.exp([0, 0, 0.005 * t * t]), 1e-7)
    expectClose(track.at(t).velocityMps, [0, 0, 0.05 * t * t], 1e-6)
    expectClose([track.rateRadS(t)[2], track.forceMps2(t)[2]], [0.01 * t, 0.1 * t], 1e-7)
  }
})
