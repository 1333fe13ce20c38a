import { mountDifference, type Mount } from '../../../shared/calibration/Mount.ts'
import type { CalibrationSettings } from '../../../shared/calibration/settings.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Diagnosis } from '../diagnosis/diagnose.ts'
import { antennaOf } from '../radar/Antenna.ts'
import { expectedOffsetS } from './alignment.ts'
import type { Attempt } from './Attempt.ts'
import type { Doubts } from './choice/rivals.ts'
import { sceneSupport, unrefuted } from './choice/sceneSupport.ts'
import { carriedEstimate, type KnownMotion } from './first/carriedEstimate.ts'
import { withGiven } from './given.ts'
import { expectedRotation } from './refinement/blocks/MountBlock.ts'
import type { Path } from './refinement/Path.ts'
import { RadarFit, type RadarProblem } from './refinement/RadarFit.ts'
import type { Problem } from './refinement/refine.ts'

/** A radar on its way into the joint fit. */
export interface Member {
  attempt: Attempt
  entry: Problem['radars'][number]
  known: Doubts & { clockDoubtS: number }
  /** The rotation from the IMU to the vehicle that goes with its start. */
  vehicle: Mat3 | null
}

/** From a fit of its own. */
export function memberOf(attempt: Attempt): Member {
  const known = attempt.subject!
  const { radar, refinement } = known
  const start = { mount: radar.mount, dopplerScale: radar.dopplerScale }
  return {
    attempt,
    known,
    entry: { problem: radar.problem, start, like: radar },
    vehicle: refinement.fit.vehicle?.rotation ?? null,
  }
}

/** From the motion that another radar has found. Null if its points do not follow that motion. */
export function carriedBy(
  leader: Attempt,
  diagnosis: Diagnosis,
  settings: CalibrationSettings,
): Member | null {
  const { radar, findings } = diagnosis
  if (!radar || findings.some(({ severity }) => severity === 'error')) return null
  const {
    refinement: { fit },
    radar: { problem: led },
    clockDoubtS,
  } = leader.subject!
  const antenna = antennaOf(radar.sweeps, radar.planeNormal)
  const { given, guess } = settings
  const isTurnGiven = given?.rollDeg !== undefined || guess?.xyzw !== undefined
  const expected = (rotation: Mat3): Mat3 =>
    given?.rollDeg === undefined
      ? expectedRotation(rotation, antenna, fit.path.up(), guess)
      : withGiven({ rotation, translationM: vec3.ZERO, timeOffsetS: 0 }, given).rotation
  const ownS = expectedOffsetS(settings)
  const offsetsS = leader.alignment.first?.far ? [ownS, led.expectedOffsetS] : [ownS]
  const found = carriedEstimate(radar, motionOf(fit.path), offsetsS, expected)
  if (!found[0]) return null

  const { timeOffsetS } = found[0]
  const isFar = Math.abs(timeOffsetS - ownS) > 1
  const problem = {
    radar,
    antenna,
    settings,
    expectedOffsetS: isFar ? timeOffsetS : ownS,
    isDriving: led.isDriving,
    isCarried: true,
    trust: new Float64Array(radar.sweeps.length),
  }
  const shown = shownByScene(found, problem, fit.path)
  const isOverruled = given?.rollDeg !== undefined && shown[0] !== found[0]
  const [mount, ...twins] = (isOverruled ? found : shown) as [Mount, ...Mount[]]
  const rivalOf = (twin: Mount) => ({
    difference: mountDifference(twin, mount),
    onVehicle: mountDifference(twin, mount),
  })
  return {
    attempt: {
      diagnosis,
      settings,
      alignment: { first: null, findings: isFar ? leader.alignment.findings : [] },
      subject: null,
    },
    entry: { problem, start: { mount, dopplerScale: 1 } },
    known: {
      first: mount,
      rivals: isTurnGiven ? [] : twins.map(rivalOf),
      isSignOpen: found.length > 1 && radar.signFromRanges === 0 && !guess?.xyzw,
      overruledRad: isOverruled ? Math.PI : null,
      clockDoubtS: isFar ? clockDoubtS : 0,
    },
    vehicle: fit.vehicle?.rotation ?? null,
  }
}

/** Those of the mounts that the way the targets sweep past does not rule out. */
function shownByScene(mounts: Mount[], problem: RadarProblem, path: Path): Mount[] {
  if (mounts.length === 1) return mounts
  return unrefuted(mounts, (mount) =>
    sceneSupport({ path, radars: [new RadarFit(problem, path, { mount, dopplerScale: 1 })] }),
  )
}

function motionOf(path: Path): KnownMotion {
  const { timesS, states, imu } = path
  const atKnots = states.map(({ v, gyroBias }, k) => [
    ...v,
    ...vec3.sub(imu.track.rateRadS(timesS[k]!, 0.05), gyroBias),
  ])
  return (timeS) => {
    const place = (timeS - timesS[0]!) / (timesS[1]! - timesS[0]!)
    const [before, after] = [atKnots[Math.floor(place)], atKnots[Math.floor(place) + 1]]
    return before && after ? before.map((value, i) => value + (place % 1) * (after[i]! - value)) : null
  }
}
