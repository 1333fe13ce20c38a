import type { SoundRadar } from '../../diagnosis/diagnose.ts'
import type { ImuTrack } from '../../inertial/ImuTrack.ts'
import type { Sweep } from '../../radar/Sweep.ts'
import { sharedRoundingVariance, type Observation } from './pointModel.ts'

/** A time at which the fit has a state: a scan, or a filler where scans are missing. */
export interface Knot {
  /** On the radar's clock. */
  timeS: number
  sweep: Sweep | null
  observation: Observation | null
  /** From 0 to 1; divides the observation's covariance. */
  trust: number
  roundingVariance: number
}

/** The biases act linearly only over short steps. */
const MAX_STEP_S = 0.3

/** The scans that the IMU covers, each observed as its own ego-velocity for a start. */
export function knotsOf(radar: SoundRadar, trust: Float64Array, track: ImuTrack, offsetS: number): Knot[] {
  const knots: Knot[] = []
  radar.sweeps.forEach((sweep, index) => {
    const { timeS, ego, bearings } = sweep
    if (!track.covers(timeS + offsetS)) return
    const lastS = knots.at(-1)?.timeS ?? timeS
    // Bounded, since a wrong stamp can ask for days of fillers.
    const parts = Math.min(Math.ceil((timeS - lastS) / MAX_STEP_S), 2000)
    for (let i = 1; i < parts; i++) {
      const fillerS = lastS + ((timeS - lastS) * i) / parts
      knots.push({ timeS: fillerS, sweep: null, observation: null, trust: 0, roundingVariance: 0 })
    }
    knots.push({
      timeS,
      sweep,
      observation: ego && { ...ego, rmsMps: 0 },
      trust: trust[index]!,
      roundingVariance: sharedRoundingVariance(bearings, radar.scale.stepMps, ego?.inliers ?? 1),
    })
  })
  return knots
}
