import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { CalibrationSettings } from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { range, sum } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Diagnosis, SoundImu } from '../diagnosis/diagnose.ts'
import { antennaOf } from '../radar/Antenna.ts'
import { align, type Alignment } from './alignment.ts'
import type { Attempt } from './Attempt.ts'
import { chooseAmong, type Choice, type Doubts } from './choice/rivals.ts'
import { MOST_SLIDING } from './first/drivingEstimate.ts'
import { carriedBy, memberOf, type Member } from './members.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import { refine, type Problem, type Refinement } from './refinement/refine.ts'
import { sensorFlaws } from './sensors.ts'
import type { Case } from './verdict/Check.ts'
import { misfitOf } from './verdict/checks/misfit.ts'
import { shiftsOf } from './verdict/checks/shift.ts'
import { failureOf, judge } from './verdict/judge.ts'
import { mountView } from './verdict/views.ts'

/** With fewer points, a scan cannot tell its own velocity from chance, so other radars have to supply it. */
const FEWEST_POINTS = 6
const MIN_MOTION_TO_FAIL_S = 4
/** Each of several radars is first fitted alone, to this much of the run, only to find where to start. */
const EXCERPT_S = 50

/** Steps 1 and 3 for every radar: each alone, and then together all those that are sound. */
export function fitEach(
  diagnoses: readonly Diagnosis[],
  settings: readonly CalibrationSettings[],
): Attempt[] {
  const { imu } = diagnoses[0]!
  if (!imu || diagnoses.length === 1)
    return diagnoses.map((diagnosis, i) => fitAlone(diagnosis, settings[i]!))
  const spanS = liveliestSpan(imu)
  const alone = (i: number): Attempt => {
    const attempt = fitAlone(diagnoses[i]!, settings[i]!, { spanS, among: diagnoses.length })
    // An excerpt only finds where to start. A radar is failed on all its data or not at all.
    return spanS && attempt.subject && failureIn(attempt.subject) ? leaveAlone(attempt) : attempt
  }
  const dense = diagnoses.map(({ radarSummary }, i) =>
    (radarSummary?.medianPointsPerScan ?? 0) < FEWEST_POINTS ? null : alone(i),
  )
  const sound = dense.flatMap((attempt) => (attempt?.subject && !failureIn(attempt.subject) ? attempt : []))
  const leader = sound.find(({ subject }) => subject!.refinement.fit.vehicle) ?? sound[0]
  const members: Member[] = []
  const attempts = dense.map((own, i) => {
    const carried = leader && !own?.subject ? carriedBy(leader, diagnoses[i]!, settings[i]!) : null
    const attempt = carried?.attempt ?? own ?? alone(i)
    if (carried) members.push(carried)
    else if (attempt.subject && (own ? sound.includes(own) : !failureIn(attempt.subject)))
      members.push(memberOf(attempt))
    return attempt
  })
  fitTogether(imu, members)
  return attempts
}

/** A search that went astray is no evidence against the rig, so each way of starting is tried before it counts. */
function fitAlone(
  diagnosis: Diagnosis,
  settings: CalibrationSettings,
  excerpt: Pick<Problem, 'spanS' | 'among'> = {},
): Attempt {
  const { imu, radar } = diagnosis
  const isTold = settings.platform === 'ground'
  const tryFrom = (alignment: Alignment, usesWheels: boolean): Choice | null => {
    const { first } = alignment
    if (!imu || !radar || !first) return null
    const { trust, expectedOffsetS, vehicle, candidates, matched } = first
    const antenna = antennaOf(radar.sweeps, radar.planeNormal)
    const problem = { radar, antenna, settings, trust, expectedOffsetS, matched, isDriving: vehicle !== null }
    const choice = chooseAmong({ imu, problem, vehicle: usesWheels ? vehicle : null, ...excerpt }, candidates)
    return hasBrokenDown(choice.refinement) ? null : choice
  }
  const isMisfit = ({ refinement: { fit } }: Choice): boolean => misfitOf(fit.path, fit.radars[0]!) !== null

  let alignment = align(diagnosis, settings)
  let choice = tryFrom(alignment, isTold)
  if (choice && isSliding(choice.refinement)) choice = tryFrom(alignment, false)
  if (choice && !isTold && isMisfit(choice)) {
    const otherWay = align(diagnosis, settings, !alignment.first?.vehicle)
    const other = tryFrom(otherWay, false)
    if (other && !isMisfit(other)) [alignment, choice] = [otherWay, other]
  }
  // A poor fit to so little motion says nothing, either for or against the mount.
  if (choice && imu!.movingS < MIN_MOTION_TO_FAIL_S && isMisfit(choice)) choice = null
  const clockDoubtS = alignment.first?.far?.doubtS ?? 0
  const subject =
    choice && caseOf(choice.refinement, choice.refinement.fit.radars[0]!, { ...choice, clockDoubtS })
  return { diagnosis, settings, alignment, subject }
}

const hasBrokenDown = ({ solution }: Refinement): boolean =>
  !Number.isFinite(solution.covariance.sum() + sum(solution.step))

function isSliding({ fit: { vehicle, radars } }: Refinement): boolean {
  const speeds = vehicle?.speedsMps()
  const noiseMps = 0.02 + radars[0]!.traits.dopplerStepMps / 6
  return speeds !== undefined && speeds.sideways > noiseMps + (MOST_SLIDING / 2) * speeds.ahead
}

function caseOf(refinement: Refinement, radar: RadarFit, known: Doubts & Pick<Case, 'clockDoubtS'>): Case {
  return {
    ...known,
    refinement,
    radar,
    settings: radar.problem.settings,
    sensors: sensorFlaws(refinement, radar),
    filter: null,
  }
}

const failures = new WeakMap<Case, Finding | undefined>()

function failureIn(subject: Case): Finding | undefined {
  if (!failures.has(subject))
    failures.set(subject, failureOf(judge(subject, mountView(subject.refinement.fit, subject.radar))))
  return failures.get(subject)
}

/** A radar that fails keeps the fit in which it failed, and the others are fitted again without it. */
function fitTogether(imu: SoundImu, all: readonly Member[]): void {
  let members = all
  while (members.some(({ entry }) => entry.like)) {
    const leading = members.filter(({ entry }) => entry.like)
    const wheels = leading.map(({ vehicle }) => vehicle).filter((vehicle) => vehicle !== null)
    const vehicle = 2 * wheels.length > leading.length ? wheels[0]! : null
    const radars = members.map(({ entry, vehicle: own }) => {
      // Where the IMU shows its heading poorly, each radar has found its own; on the vehicle they agree.
      const turn = vehicle && own ? mat3.mul(mat3.transpose(vehicle), own) : mat3.IDENTITY
      const { rotation, translationM, timeOffsetS } = entry.start.mount
      const mount = {
        rotation: mat3.mul(turn, rotation),
        translationM: mat3.apply(turn, translationM),
        timeOffsetS,
      }
      return { ...entry, start: { ...entry.start, mount } }
    })
    const refinement = refine({ imu, radars, vehicle })
    if (hasBrokenDown(refinement)) break
    const attempts = members.map(({ attempt, known }, i) =>
      Object.assign(attempt, { subject: caseOf(refinement, refinement.fit.radars[i]!, known) }),
    )
    const blame = ({ subject }: Attempt): number =>
      failureIn(subject!)?.code === 'model-misfit'
        ? Infinity
        : (shiftsOf(refinement, subject!.radar)[0]?.logOdds ?? 0)
    const [worst] = attempts
      .filter(({ subject }) => failureIn(subject))
      .sort((a, b) => blame(b) - blame(a) || 0)
    if (!worst) return
    // That it does not fit the others may be the search's fault, so it is judged by itself.
    if (failureIn(worst.subject)?.code === 'model-misfit') leaveAlone(worst)
    members = members.filter(({ attempt }) => attempt !== worst)
  }
  for (const { attempt } of members) leaveAlone(attempt)
}

/** On the whole run, since a fault may lie outside the excerpt. */
const leaveAlone = (attempt: Attempt): Attempt =>
  Object.assign(attempt, fitAlone(attempt.diagnosis, attempt.settings))

/** The stretch with the most turning and changing of speed, on the IMU's clock. */
function liveliestSpan({ track }: SoundImu): [number, number] | undefined {
  const seconds = Math.floor(track.endS - track.startS)
  if (seconds < 1.2 * EXCERPT_S) return undefined
  const vigour = range(seconds).map((i) => {
    const timeS = track.startS + i
    const pushed = vec3.norm(vec3.sub(track.forceMps2(timeS + 1, 1), track.forceMps2(timeS, 1)))
    return pushed / 5 + vec3.norm(vec3.sub(track.rateRadS(timeS + 1, 1), track.rateRadS(timeS, 1)))
  })
  let [best, bestS, total] = [0, 0, 0]
  vigour.forEach((value, i) => {
    total += value - (vigour[i - EXCERPT_S] ?? 0)
    if (total > best) [best, bestS] = [total, Math.max(0, i + 1 - EXCERPT_S)]
  })
  return [track.startS + bestS, track.startS + bestS + EXCERPT_S]
}
