import type { Finding } from '../../../shared/calibration/Finding.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { range } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { ImuTrack } from '../inertial/ImuTrack.ts'
import type { Sweep } from '../radar/Sweep.ts'
import { swingOf, windowsOf, type Window } from './motionWindows.ts'

/** The true rate about the accelerometer's axis i is `signs[i]` times the recorded one about `axes[i]`. */
interface Wiring {
  axes: string
  signs: Vec3
}

const wirings = (...orders: string[]): Wiring[] =>
  orders.flatMap((axes) =>
    range(8).map((bits) => ({ axes, signs: vec3.at([1, 2, 4].map((bit) => (bits & bit ? -1 : 1))) })),
  )
/** As recorded first. */
const SIGNED = wirings('xyz')
const SWAPPED = wirings('yxz', 'zyx', 'xzy', 'yzx', 'zxy')

const MIN_WINDOWS = 8
/** A swing, in radians, that sound data seldom exceed. Without a radar it includes the rig's own accelerations. */
const SUSPECT = { withRadar: 0.006, alone: 0.1 }
/** Swapped axes are looked for only above this swing. */
const GROSS = 0.025
/** Another wiring is believed if it leaves so many times less; of two such, the better must win by `CLEAR`. */
const BETTER = 3.5
const CLEAR = 2
/** A sound gyro's scale and cross-axis errors are searched in these steps, which add up to 10 %. */
const FLAW_STEPS = [0.03, 0.03, 0.02, 0.01, 0.005, 0.005]

/**
 * With the gyro's axes right, the accelerometer feels gravity from one direction in the world, plus the changes of
 * the radar's velocity. Null unless other signs or axes fit that far better; `signs` is given where they are certain.
 */
export function checkGyroAxes(
  track: ImuTrack,
  gyroScale: number,
  sweeps: readonly Sweep[],
): { finding: Finding; signs?: Vec3 } | null {
  const seen = windowsOf(track, gyroScale, sweeps)
  const hasRadar = seen.length >= MIN_WINDOWS
  const windows = hasRadar ? seen : windowsOf(track, gyroScale, null)
  if (windows.length < MIN_WINDOWS) return null
  const tried = ({ axes, signs }: Wiring) => {
    const wiring = mat3.at(
      range(9).map((o) => (axes[Math.floor(o / 3)] === 'xyz'[o % 3] ? signs[Math.floor(o / 3)]! : 0)),
    )
    return { axes, signs, swing: swingOf(windows, wiring) }
  }
  const recorded = tried(SIGNED[0]!).swing
  if (!(recorded > SUSPECT[hasRadar ? 'withRadar' : 'alone'])) return null
  const ranked = [...SIGNED.slice(1), ...(recorded > GROSS ? SWAPPED : [])]
    .map(tried)
    .sort((a, b) => a.swing - b.swing)
  const best = ranked[0]!
  if (!(best.swing * BETTER < recorded)) return null
  // Where a rig turns mostly about one axis, a wrong sign can make up for what leaks from it into the others.
  if (swingAllowingFlaws(windows) < CLEAR * best.swing) return null

  const rivals = ranked.filter(({ swing }) => swing < CLEAR * best.swing)
  const unswapped = rivals.filter(({ axes }) => axes === 'xyz')
  if (unswapped.length === 0) return { finding: swapped(best) }
  const negated = ['x', 'y', 'z'].filter((_, i) => unswapped.every(({ signs }) => signs[i]! < 0))
  // Two negated axes of the gyro look exactly like the third axis of the accelerometer negated.
  if (rivals.length > 1 || negated.length === 2) return { finding: reversed(negated) }
  const message =
    `The gyro's sign is reversed on ${negated.length === 3 ? 'all three axes' : `its ${negated.join()} axis`}, going by ` +
    'the accelerometer, and was put right. Correct the driver too before you use this calibration.'
  return { signs: best.signs, finding: { code: 'gyro-sign', severity: 'warning', message } }
}

/** The least swing that a gyro leaves whose axes are wired rightly, but not made perfectly. */
function swingAllowingFlaws(windows: readonly Window[]): number {
  let best = { wiring: mat3.IDENTITY, swing: swingOf(windows, mat3.IDENTITY) }
  for (const step of FLAW_STEPS) {
    for (const entry of range(9)) {
      const from = best.wiring
      for (const change of [step, -step]) {
        const wiring = mat3.at(from.map((value, o) => (o === entry ? value + change : value)))
        const swing = swingOf(windows, wiring)
        if (swing < best.swing) best = { wiring, swing }
      }
    }
  }
  return best.swing
}

const REMEDY = 'Give both the same right-handed axes in the driver, then record again.'

const reversed = (axes: string[]): Finding => ({
  code: 'gyro-sign',
  severity: 'error',
  message:
    `The gyro turns one way and the accelerometer the other: the gyro's sign is reversed on ` +
    `${axes.join(' and ') || 'some axis'}, or the accelerometer's on another axis. ${REMEDY}`,
})

const swapped = ({ axes, signs }: Wiring): Finding => ({
  code: 'imu-inconsistent',
  severity: 'error',
  message:
    "The gyro and the accelerometer have different axes: the accelerometer's x, y, z seem to be the gyro's " +
    `${signs.map((sign, i) => `${sign < 0 ? '−' : ''}${axes[i]!}`).join(', ')}. ${REMEDY}`,
})
