import type { Diagnosis, SoundImu } from '../diagnosis/diagnose.ts'
import type { Finding } from '../Finding.ts'
import * as mat3 from '../math/mat3.ts'
import { range } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import { antennaOf } from '../radar/Antenna.ts'
import { align, type Alignment } from './alignment.ts'
import { chooseAmong, type Choice, type Doubts } from './choice/rivals.ts'
import { MOST_SLIDING } from './first/drivingEstimate.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import { refine, type Refinement } from './refinement/refine.ts'
import { sensorFlaws } from './sensors.ts'
import type { CalibrationSettings } from './settings.ts'
import type { Case } from './verdict/Check.ts'
import { misfitOf } from './verdict/checks/misfit.ts'
import { shiftsOf } from './verdict/checks/shift.ts'
import { failureOf, judge } from './verdict/judge.ts'
import { mountView } from './verdict/views.ts'

/** How far one radar got. */
export interface Attempt {
  diagnosis: Diagnosis
  settings: CalibrationSettings
  alignment: Alignment
  /** Null when no fit could be made. */
  subject: Case | null
}

const MIN_MOTION_TO_FAIL_S = 4
/** Each of several radars is first fitted alone, to this much of the run, only to find where to start. */
const EXCERPT_S = 50

/** Steps 1 and 3 for every radar: each alone, and then together all those that are sound. */
export function fitEach(
  diagnoses: readonly Diagnosis[],
  settings: readonly CalibrationSettings[],
): Attempt[] {
  const { imu } = diagnoses[0]!
  const spanS = imu && diagnoses.length > 1 ? liveliestSpan(imu) : undefined
  const attempts = diagnoses.map((diagnosis, i) => fitAlone(diagnosis, settings[i]!, spanS))
  if (imu && diagnoses.length > 1) fitTogether(imu, attempts)
  return attempts
}

/** A search that went astray is no evidence against the rig, so each way of starting is tried before it counts. */
function fitAlone(
  diagnosis: Diagnosis,
  settings: CalibrationSettings,
  spanS?: readonly [number, number],
): Attempt {
  const { imu, radar } = diagnosis
  const isTold = settings.platform === 'ground'
  const tryFrom = (alignment: Alignment, usesWheels: boolean): Choice | null => {
    const { first } = alignment
    if (!imu || !radar || !first) return null
    const { trust, expectedOffsetS, vehicle, candidates, matched } = first
    const antenna = antennaOf(radar.sweeps, radar.planeNormal)
    const problem = { radar, antenna, settings, trust, expectedOffsetS, matched, isDriving: vehicle !== null }
    return chooseAmong({ imu, problem, vehicle: usesWheels ? vehicle : null, spanS }, candidates)
  }
  const isMisfit = ({ refinement: { fit } }: Choice): boolean => misfitOf(fit.path, fit.radars[0]!) !== null

  let alignment = align(diagnosis, settings)
  let choice = tryFrom(alignment, isTold)
  if (choice && isSliding(choice.refinement)) choice = tryFrom(alignment, false)
  if (choice && alignment.first?.vehicle && !isTold && isMisfit(choice)) {
    const general = align(diagnosis, settings, false)
    const other = tryFrom(general, false)
    if (other && !isMisfit(other)) [alignment, choice] = [general, other]
  }
  // A poor fit to so little motion says nothing, either for or against the mount.
  if (choice && isMisfit(choice) && imu!.movingS < MIN_MOTION_TO_FAIL_S) choice = null
  const clockDoubtS = alignment.first?.far?.doubtS ?? 0
  const subject =
    choice && caseOf(choice.refinement, choice.refinement.fit.radars[0]!, { ...choice, clockDoubtS })
  return { diagnosis, settings, alignment, subject }
}

function isSliding({ fit: { vehicle } }: Refinement): boolean {
  const speeds = vehicle?.speedsMps()
  return speeds !== undefined && speeds.sideways > 0.02 + (MOST_SLIDING / 2) * speeds.ahead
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

const failureIn = (subject: Case): Finding | undefined =>
  failureOf(judge(subject, mountView(subject.refinement.fit, subject.radar)))

/** A radar that fails keeps the fit in which it failed, and the others are fitted again without it. */
function fitTogether(imu: SoundImu, attempts: readonly Attempt[]): void {
  let members = attempts.filter(({ subject }) => subject && !failureIn(subject))
  while (members.length > 0) {
    const subjects = members.map(({ subject }) => subject!)
    const wheels = subjects.flatMap(({ refinement }) => refinement.fit.vehicle ?? [])
    const vehicle = 2 * wheels.length > subjects.length ? wheels[0]!.rotation : null
    const radars = subjects.map(({ radar, refinement: { fit } }) => {
      // Where the IMU shows its heading poorly, each radar has found its own; on the vehicle they agree.
      const turn =
        vehicle && fit.vehicle ? mat3.mul(mat3.transpose(vehicle), fit.vehicle.rotation) : mat3.IDENTITY
      const { rotation, translationM, timeOffsetS } = radar.mount
      const mount = {
        rotation: mat3.mul(turn, rotation),
        translationM: mat3.apply(turn, translationM),
        timeOffsetS,
      }
      return { problem: radar.problem, start: { mount, dopplerScale: radar.dopplerScale }, like: radar }
    })
    const refinement = refine({ imu, radars, vehicle })
    members.forEach(
      (member, i) => (member.subject = caseOf(refinement, refinement.fit.radars[i]!, subjects[i]!)),
    )
    const blame = ({ subject }: Attempt): number =>
      failureIn(subject!)?.code === 'model-misfit'
        ? Infinity
        : (shiftsOf(refinement, subject!.radar)[0]?.logOdds ?? 0)
    const [worst] = members
      .filter(({ subject }) => failureIn(subject!))
      .sort((a, b) => blame(b) - blame(a) || 0)
    if (!worst) return
    members = members.filter((member) => member !== worst)
  }
}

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
