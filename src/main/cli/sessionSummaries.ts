import type { MountChange } from '../../shared/calibration/Verification.ts'
import { fixed } from '../../shared/figures.ts'
import {
  isDatedByProcessing,
  type DriftSeries,
  type Session,
  type SessionSummary,
} from '../../shared/session.ts'
import {
  acceptanceSummary,
  paragraphs,
  resultSummary,
  sourceSummary,
  verificationSummary,
} from './summaries.ts'
import { table } from './terminal.ts'

const NOTE_WIDTH = 40

export const rigName = ({ name, serial }: { name: string; serial: string }): string =>
  serial ? `${name} (${serial})` : name

const when = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)}`

const dated = ({ recordedAt, origin }: SessionSummary): string =>
  when(recordedAt) + (isDatedByProcessing(origin) ? '*' : '')

const footnote = (sessions: readonly SessionSummary[]): string =>
  sessions.some(({ origin }) => isDatedByProcessing(origin))
    ? '\n* When it was processed; not a date from its stamps.'
    : ''

function resultOf({ state, verdict, outcome, origin, radars, radar }: SessionSummary): string {
  const count = radars && radar === undefined ? `, ${radars.length} radars` : ''
  const word = (outcome ? `verify: ${outcome}` : (verdict ?? state)) + count
  return origin.simulated ? `${word} (simulated)` : word
}

export function sessionsTable(sessions: readonly SessionSummary[]): string {
  const rows = sessions.map((session) => {
    const { id, rig, durationS, operator, notes } = session
    const note = notes.length > NOTE_WIDTH ? `${notes.slice(0, NOTE_WIDTH - 1)}…` : notes
    return [
      String(id),
      dated(session),
      rigName(rig),
      `${fixed(durationS, 0)} s`,
      resultOf(session),
      operator,
      note,
    ]
  })
  return (
    table([['No.', 'Recorded (UTC)', 'Rig', 'Length', 'Result', 'Operator', 'Notes'], ...rows], [0, 3]) +
    footnote(sessions)
  )
}

function changeCells({ angleDeg, distanceM, timeOffsetS }: Partial<MountChange>): string[] {
  return [
    angleDeg === undefined ? '' : `${fixed(angleDeg, 2)} deg`,
    distanceM === undefined ? '' : `${fixed(100 * distanceM, 1)} cm`,
    timeOffsetS === undefined ? '' : `${fixed(1000 * timeOffsetS, 1)} ms`,
  ]
}

export function sessionSummary(session: Session): string {
  const { id, origin, calibration, verification, reference, fromNominal, fromPrevious, truth } = session
  const facts = [
    ['Session', `${id}${session.rerunOf === null ? '' : `, a re-run of ${session.rerunOf}`}`],
    ['Rig', rigName(session.rig)],
    ['Model', session.rig.model ?? ''],
    ['Radar', session.chosenRadar ?? ''],
    [isDatedByProcessing(origin) ? 'Processed' : 'Recorded', `${when(session.recordedAt)} UTC`],
    ['Operator', session.operator],
    ['Notes', session.notes],
  ]
  const head = table(facts.filter(([, value]) => value))
  if (!calibration) {
    const ending =
      session.state === 'recording'
        ? 'is still being recorded.'
        : `was interrupted. \`boresight sessions finish ${id}\` makes its result.`
    return paragraphs(
      head,
      sourceSummary(origin),
      `This run has ${fixed(session.durationS, 1)} s of data and ${ending}`,
    )
  }
  const differences = [
    fromNominal && !session.acceptance && ['the nominal mount', ...changeCells(fromNominal)],
    fromPrevious && [`session ${fromPrevious.session.id}`, ...changeCells(fromPrevious.comparison.change)],
    truth?.error && ['the simulated truth', ...changeCells(truth.error)],
  ].filter((row) => !!row)
  return paragraphs(
    head,
    resultSummary(calibration.result, origin),
    differences.length > 0
      ? table([['Difference from', 'Rotation', 'Lever arm', 'Offset'], ...differences], [1, 2, 3])
      : '',
    session.acceptance ? acceptanceSummary(session.acceptance) : '',
    verification && reference ? verificationSummary(verification, reference.label) : '',
  )
}

export function driftSummary({ chosenRadar, points }: DriftSeries): string {
  const rows = points.map(({ session, change }) => [
    String(session.id),
    dated(session),
    ...changeCells(change),
    resultOf(session),
  ])
  const title = `Change since the first result that passed${chosenRadar === null ? '' : `, for ${chosenRadar}`}`
  return `${title}\n${table([['No.', 'Recorded (UTC)', 'Rotation', 'Lever arm', 'Offset', 'Result'], ...rows], [0, 2, 3, 4])}${footnote(points.map(({ session }) => session))}`
}
