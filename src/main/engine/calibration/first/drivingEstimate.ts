import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { mean, median, range, rms, sum } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundImu, SoundRadar } from '../../diagnosis/diagnose.ts'
import type { ImuTrack } from '../../inertial/ImuTrack.ts'
import type { Antenna } from '../../radar/Antenna.ts'
import { MIN_SAMPLES, velocitySamples, type Candidate, type FirstEstimate } from './firstEstimate.ts'
import { shortFit, type Travel } from './shortFit.ts'
import { MATCH_STEP_S, speedMatcher, type Match } from './speedMatch.ts'
import type { VelocitySample } from './VelocityEquations.ts'

/** RMS rate of tilting that a vehicle stays under, and that hands and aircraft exceed. */
const LEVEL_RAD_S = 0.07
/** Wheels that slide sideways by more than this share of the speed do not steer by rolling. */
export const MOST_SLIDING = 0.12
/** A rig that never goes this far one way may be on a rail or a table. */
const SHORTEST_DRIVE_M = 3
const LEAST_AHEAD_RAD = 0.12
const NEAR_S = 0.6
/** A match of far-apart clocks needs this score, and this many times that of the clocks as they stand. */
const [LEAST_SCORE, FAR_ADVANTAGE] = [12, 3]
/** A score that is this much lower does not rule an offset out. */
const TIED = 3

/**
 * Step 1 for a vehicle: an upright radar and its upside-down twin, from the direction of travel. Null if the
 * motion is not that of wheels, or the clocks cannot be matched by it. `isTold` is the user's word for the wheels.
 */
export function drivingEstimate(
  imu: SoundImu,
  radar: SoundRadar,
  antenna: Antenna,
  expectedOffsetS: number,
  isTold: boolean,
): FirstEstimate | null {
  const { track } = imu
  const up = vec3.normalize(track.forceMps2((track.startS + track.endS) / 2, track.endS - track.startS))
  if (tiltingRadS(track, up) > (isTold ? 2 : 1) * LEVEL_RAD_S) return null
  const { samples: all, trust } = velocitySamples(radar)
  if (all.length < MIN_SAMPLES) return null
  const rough = shortFit(all, antenna)
  const found = matchClocks(speedMatcher(track, up, all, rough), track, all, expectedOffsetS)
  if (!found) return null

  const { offsetS } = found.match
  const samples = all.filter(({ timeS }) => track.covers(timeS + offsetS))
  if (samples.length < MIN_SAMPLES) return null
  const travel = shortFit(
    samples,
    antenna,
    samples.map(({ timeS }) => vec3.dot(track.rateRadS(timeS + offsetS, 0.1), up)),
  )
  const noiseMps = 0.02 + radar.scale.stepMps / 3
  if (travel.slidingMps > MOST_SLIDING * rms(travel.speedsMps) + noiseMps) return null
  if (!isTold && longestRunM(samples, travel) < SHORTEST_DRIVE_M) return null
  samples.forEach(({ index }, k) => (trust[index]! *= travel.trust[k]!))

  const matchAt = speedMatcher(track, up, samples, travel)
  const { ahead, aheadSigmaRad, score } = matchAt(offsetS) ?? found.match
  // The width of the score's peak, from how far it has fallen on either side.
  const fall = score - mean([-NEAR_S, NEAR_S].map((laterS) => matchAt(offsetS + laterS)?.score ?? score))
  const offsetSigmaS = Math.max(2 * MATCH_STEP_S, NEAR_S / Math.sqrt(Math.max(0, 2 * fall) + 0.01))
  const candidates = [1, -1].map((side): Candidate => {
    const rotation = mat3.mul(
      mat3.transpose(frameOf(ahead, up)),
      frameOf(travel.ahead, vec3.scale(travel.top, side)),
    )
    return { mount: { rotation, translationM: vec3.ZERO, timeOffsetS: offsetS }, dopplerSign: 1, cost: 1 }
  })
  return {
    candidates,
    trust,
    expectedOffsetS: found.far ? offsetS : expectedOffsetS,
    far: found.far,
    timing: [],
    matched: {
      aheadRadar: travel.ahead,
      aheadImu: ahead,
      aheadSigmaRad: Math.max(aheadSigmaRad, LEAST_AHEAD_RAD),
      offsetS,
      offsetSigmaS,
    },
    vehicle: frameOf(vec3.scale(ahead, forwardSign(travel, ahead)), up),
  }
}

/** Its rows are ahead, left and up. */
const frameOf = (ahead: Vec3, up: Vec3): Mat3 => [...ahead, ...vec3.cross(up, ahead), ...up]

/** Forward is the way that the vehicle mostly goes. Where it reverses nearly as much, the IMU's x axis decides. */
function forwardSign({ speedsMps }: Travel, aheadImu: Vec3): number {
  const balance = sum(speedsMps) / (sum(speedsMps.map(Math.abs)) || 1)
  return balance + 0.7 * aheadImu[0] < 0 ? -1 : 1
}

function tiltingRadS(track: ImuTrack, up: Vec3): number {
  const rates = range(200).map((i) =>
    track.rateRadS(track.startS + ((track.endS - track.startS) * (i + 0.5)) / 200, 0.4),
  )
  const bias = vec3.at(range(3).map((j) => median(rates.map((rate) => rate[j]!))))
  // Rest must not dilute it, so it is taken over the livelier half.
  const sizes = rates.map((rate) => vec3.norm(vec3.cross(vec3.sub(rate, bias), up))).sort((a, b) => b - a)
  return rms(sizes.slice(0, sizes.length / 2))
}

function longestRunM(samples: readonly VelocitySample[], { speedsMps }: Travel): number {
  let [placeM, least, most] = [0, 0, 0]
  samples.forEach(({ timeS }, k) => {
    placeM += speedsMps[k]! * Math.min(0.5, timeS - (samples[k - 1]?.timeS ?? timeS))
    least = Math.min(least, placeM)
    most = Math.max(most, placeM)
  })
  return most - least
}

function matchClocks(
  matchAt: (offsetS: number) => Match | null,
  track: ImuTrack,
  samples: readonly VelocitySample[],
  expectedS: number,
): { match: Match; far: FirstEstimate['far'] } | null {
  const between = (fromS: number, toS: number, stepS: number): Match[] =>
    range(Math.floor((toS - fromS) / stepS + 1.001))
      .flatMap((i) => matchAt(fromS + i * stepS) ?? [])
      .sort((a, b) => b.score - a.score)
  const around = (centreS: number, reachS: number): Match | undefined =>
    between(centreS - reachS, centreS + reachS, MATCH_STEP_S)[0]
  const near = around(expectedS, NEAR_S)
  const spanS = samples.at(-1)!.timeS - samples[0]!.timeS
  // A good match inside the usual range is not beaten by any other, so the wide search is saved.
  if (near && near.score > spanS / 2 && Math.abs(near.offsetS - expectedS) < NEAR_S - MATCH_STEP_S)
    return { match: near, far: null }

  const [fromS, toS] = [track.startS - samples.at(-1)!.timeS, track.endS - samples[0]!.timeS]
  const stepS = Math.max(0.25, (toS - fromS) / 20_000)
  const tried = between(fromS, toS, stepS)
  const best = tried[0] && around(tried[0].offsetS, stepS)
  // Clocks that do not overlap as they stand leave no other choice, however weak the match.
  if (!best || (near && best.score < LEAST_SCORE)) return near ? { match: near, far: null } : null
  const isOnSlope = Math.abs(best.offsetS - expectedS) < 3 * NEAR_S
  if (
    near &&
    (Math.abs(best.offsetS - expectedS) <= NEAR_S ||
      best.score < (isOnSlope ? near.score + LEAST_SCORE : FAR_ADVANTAGE * near.score + LEAST_SCORE / 2))
  )
    return { match: near, far: null }
  // Traffic can fake one change of speed, which then matches any other. So one sign alone needs a long run.
  if (near && !isOnSlope && best.support < LEAST_SCORE / 6 && best.score < 5 * LEAST_SCORE)
    return { match: near, far: null }
  // A drive that repeats itself matches again a lap later, and a weak match is as good elsewhere.
  const tiedScore = Math.min(0.8 * best.score, best.score - TIED)
  const doubtS = tried
    .filter(({ score }) => score > tiedScore)
    .reduce((most, { offsetS }) => Math.max(most, Math.abs(offsetS - best.offsetS)), 0)
  return { match: best, far: { doubtS: doubtS > 3 ? doubtS : 0 } }
}
