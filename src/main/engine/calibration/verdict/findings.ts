import type { Finding } from '../../../../shared/calibration/Finding.ts'
import { findDopplerWrap } from '../../diagnosis/doppler.ts'
import { findNoOverlap } from '../alignment.ts'
import type { Attempt } from '../Attempt.ts'
import type { RadarFit } from '../refinement/RadarFit.ts'
import { warning } from './Check.ts'
import { failureOf, type Judgement } from './judge.ts'

/** Each of these is by itself the reason why a run shows nothing. */
const EMPTY_RUN = ['no-motion', 'steady-motion', 'no-overlap', 'too-little-data']

/** Those of the diagnosis, the clocks and the checks, but no advice on motion. */
export function findingsOf(
  { diagnosis, alignment, subject, settings }: Attempt,
  judgement: Judgement | null,
): Finding[] {
  const failure = judgement && failureOf(judgement)
  // A match of far-apart clocks that the refinement then rejects was no match.
  const isFalseMatch = alignment.first?.far && failure?.code === 'model-misfit'
  const findings = [
    ...diagnosis.findings,
    ...(isFalseMatch ? findNoOverlap(diagnosis, settings) : alignment.findings),
  ]
  if (!subject || !judgement) {
    const isExplained = findings.some(
      ({ code, severity }) => severity === 'error' || EMPTY_RUN.includes(code),
    )
    return isExplained ? findings : [...findings, TOO_LITTLE_DATA]
  }
  const isTold = settings.platform === 'ground'
  const ofFit = [
    ...wrapOf(subject.radar),
    ...(failure ? [failure] : [...judgement.findings.values()].flat()),
    ...(isTold && !subject.refinement.fit.vehicle && !failure ? [SIDE_SLIP] : []),
    ...(!isTold && subject.radar.problem.isDriving ? [LOOKS_LIKE_DRIVING] : []),
  ]
  const isNew = (found: Finding): boolean =>
    !findings.some((f) => f.code === found.code && f.severity === found.severity)
  return [...findings, ...ofFit.filter(isNew)]
}

/** Puts the one main cause first. `limiting` are the findings of the checks that keep an axis from converging. */
export function ledByMainCause(findings: readonly Finding[], limiting: readonly Finding[]): Finding[] {
  const isShort = findings.some(({ code }) => code === 'needs-motion')
  const withCode = (...codes: string[]): Finding | undefined =>
    findings.find(({ code }) => codes.includes(code))
  const main =
    findings.find(({ severity }) => severity === 'error') ??
    (isShort
      ? (withCode(...EMPTY_RUN, 'against-guess') ??
        withCode(...limiting.flatMap(({ code }) => (EXPLAINING.includes(code) ? code : []))) ??
        withCode('vibration', 'flat-radar') ??
        withCode('needs-motion'))
      : undefined)
  return main ? [main, ...findings.filter((finding) => finding !== main)] : [...findings]
}

/** Unlike a flaw that was found, these say why sigma is wide. */
const EXPLAINING = ['ambiguous-mount', 'parts-disagree', 'estimates-disagree', 'floor-echoes']

function wrapOf(radar: RadarFit): Finding[] {
  const expected = radar
    .moments()
    .flatMap((moment, i) =>
      moment
        ? { bearings: radar.scans[i]!.sweep.bearings, velocityMps: radar.expectedVelocityMps(moment) }
        : [],
    )
  const wrap = findDopplerWrap(expected, radar.problem.radar.scale)
  return wrap ? [wrap] : []
}

const TOO_LITTLE_DATA = warning(
  'too-little-data',
  'There are too few usable scans alongside the IMU for a fit: it takes some seconds of motion, with three ' +
    'or more static targets in each scan. Record for longer, facing walls or other fixed objects.',
)

const SIDE_SLIP = warning(
  'side-slip',
  'This rig does not move like wheels that roll straight on level ground: it slides sideways, as with tracks, ' +
    'skid steering or mecanum wheels, or it tilts. The mount was fitted without the vehicle model, and there is no ' +
    'pose against the vehicle. If the wheels can roll without sliding, drive gentler turns on firm ground.',
)

const LOOKS_LIKE_DRIVING: Finding = {
  code: 'looks-like-driving',
  severity: 'info',
  message:
    'This motion looks like driving. Calibrate it as a ground vehicle (--platform ground) to get ' +
    "the radar's yaw against the direction of travel, which is known much sooner.",
}
