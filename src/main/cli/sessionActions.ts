import { byRadar, ofRadar } from '../../shared/radars.ts'
import type { Session, SessionSummary } from '../../shared/session.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import * as differences from '../service/differences.ts'
import { basesOfSession, planRun } from '../service/planRun.ts'
import { runAtOnce } from '../service/runAtOnce.ts'
import type { Sessions } from '../service/Sessions.ts'
import { storedSource } from '../sessions/storedSource.ts'
import type { SessionName } from './arguments.ts'
import { basesFrom, type DrawingFlags } from './drawingOptions.ts'
import { statusOf, worstOf } from './exitStatus.ts'
import { withProgress } from './ProgressBar.ts'
import { confirm } from './prompt.ts'
import { flagsByRadar, givenByRadar, namesOf } from './radarFlags.ts'
import { radarHeading, radarsSummary } from './radarSummaries.ts'
import { driftSummary, rigName, sessionsTable, sessionSummary } from './sessionSummaries.ts'
import type { SettingsFlags, TypedGiven } from './settingsOptions.ts'
import { changesTable, paragraphs } from './summaries.ts'
import { print, printJson, table } from './terminal.ts'
import { idOf } from './withSessions.ts'

interface Flags {
  json?: boolean
}

const sessionFiles = () => import('../sessions/sessionFile.ts')

export function list(sessions: Sessions, words: string[], { json }: Flags): void {
  const found = sessions.list({ search: words.join(' ') }).sessions
  if (json) printJson(found)
  else if (found.length > 0) print(sessionsTable(found))
  else if (words.length > 0)
    print(`No session matches "${words.join(' ')}". For the other commands, add --help.`)
  else
    print(
      `No sessions yet in ${sessions.home}. The app stores every run, and so does \`boresight calibrate --save\`.`,
    )
}

export function show(sessions: Sessions, name: SessionName, flags: Flags): void {
  present(sessions, idOf(sessions, name), flags)
}

export async function finish(sessions: Sessions, name: SessionName, flags: Flags & { given?: TypedGiven }) {
  const id = idOf(sessions, name)
  const given = flags.given && givenByRadar(namesOf(sessions.store.summary(id).origin), flags.given)
  await withProgress((onProgress) => sessions.finish(id, given, { onProgress }))
  conclude(sessions, id, flags)
}

export async function rerun(
  sessions: Sessions,
  name: SessionName,
  flags: Flags & SettingsFlags & DrawingFlags,
) {
  const { store } = sessions
  const { id, rig, origin } = sessions.requireEnded(idOf(sessions, name))
  const plan = planRun({
    radars: await basesFrom(await flagsByRadar(namesOf(origin), flags), origin, basesOfSession(store, id)),
    source: storedSource(store, id),
    platform: rig.platform,
    session: { store, rigId: rig.id, rerunOf: id },
  })
  await withProgress((onProgress) => runAtOnce(plan, { onProgress }))
  sessions.holdUntilSaved(plan.recorder)
  conclude(sessions, plan.recorder.id, flags)
}

export function compare(sessions: Sessions, first: SessionName, second: SessionName, { json }: Flags): void {
  const compared = differences.compare(sessions.store, idOf(sessions, first), idOf(sessions, second))
  const { a, b, radars } = compared
  const of = ({ chosenRadar }: SessionSummary) => (radars ? `, for ${chosenRadar ?? 'its radar'}` : '')
  if (json) {
    printJson(compared)
    return
  }
  print(
    paragraphs(
      sessionsTable([a, b].map(({ session }) => sessions.store.summary(session.id))),
      ...(radars ?? [compared]).map(
        (each) =>
          `Session ${b.session.id} less session ${a.session.id}${of(each.b.session)}\n${changesTable(each.comparison)}`,
      ),
    ),
  )
}

export function rigs(sessions: Sessions, { json }: Flags): void {
  const all = sessions.store.rigs.list()
  if (json) {
    printJson(all)
    return
  }
  const rows = all.map((rig) => [String(rig.id), rig.name, rig.serial, rig.platform, String(rig.sessions)])
  print(
    all.length > 0
      ? table([['No.', 'Rig', 'Serial', 'Platform', 'Sessions'], ...rows], [0, 4])
      : 'No rigs yet.',
  )
}

export function drift(sessions: Sessions, wanted: string, { json }: Flags): void {
  const all = sessions.store.rigs.list()
  const named = all.filter(({ name, serial }) => name === wanted || serial === wanted)
  const [rig, another] = named.length > 0 ? named : all.filter(({ id }) => String(id) === wanted)
  if (!rig || another) {
    throw new UserError(
      `${rig ? 'Several rigs are' : 'No rig is'} called "${wanted}". Give a number from \`boresight sessions rigs\`.`,
    )
  }
  const series = differences.drift(sessions.store, rig.id)
  if (json) printJson(series)
  else
    print(
      paragraphs(
        rigName(rig),
        ...(series.length > 0 ? series.map(driftSummary) : ['It has no usable result yet.']),
      ),
    )
}

export function note(
  sessions: Sessions,
  name: SessionName,
  { operator, notes }: Partial<SessionSummary>,
): void {
  if (operator === undefined && notes === undefined) throw usageError('Give --operator or --notes.')
  sessions.annotate({ id: idOf(sessions, name), operator, notes })
}

export async function remove(sessions: Sessions, name: SessionName, { yes }: { yes?: boolean }) {
  const { id, rig } = sessions.requireEnded(idOf(sessions, name))
  if (!yes && !(await confirm(`Delete session ${id} of ${rigName(rig)}, with its samples, for good?`))) {
    throw usageError('Nothing was deleted. To delete without being asked, add --yes.')
  }
  sessions.delete(id)
  print(`Deleted session ${id}.`)
}

export async function exportFile(sessions: Sessions, name: SessionName, file: string | undefined) {
  const [{ exportSession, sessionFileName }, { checkOut, makeWay }] = await Promise.all([
    sessionFiles(),
    import('./writeExport.ts'),
  ])
  const summary = sessions.requireEnded(idOf(sessions, name))
  const path = file ?? sessionFileName(summary)
  checkOut(path, [sessions.store.db.path], 'the export')
  await makeWay(path, (start) => path.endsWith('.boresight') && start[0] === 0x1f && start[1] === 0x8b)
  await exportSession(sessions.store, summary.id, path)
  print(`Wrote session ${summary.id} to ${path}.`)
}

export async function importFile(sessions: Sessions, file: string) {
  const { id, alreadyHere } = await (await sessionFiles()).importSession(sessions.store, file)
  print(alreadyHere ? `It is here already, as session ${id}.` : `Imported as session ${id}.`)
}

const eachRadarOf = (sessions: Sessions, id: number) =>
  byRadar(sessions.store.summary(id)).map((_, radar) => sessions.get(id, radar))

/** Without what only the app's plots use. */
const toJson = (session: Session) => ({
  ...session,
  calibration: undefined,
  history: undefined,
  radars: undefined,
  jointSettings: undefined,
  result: session.calibration?.result ?? null,
})

function present(sessions: Sessions, id: number, { json }: Flags): Session[] {
  const [worst, each] = [sessions.get(id), eachRadarOf(sessions, id)]
  if (json) printJson({ ...toJson(worst), radars: worst.radars && each.map(toJson) })
  else if (!worst.radars || !worst.calibration) print(sessionSummary(worst))
  else {
    for (const [i, session] of each.entries())
      print(`${radarHeading(i, each.length, session.chosenRadar ?? '')}\n${sessionSummary(session)}`)
    print(radarsSummary(sessions.exportSubjects(id)))
  }
  return each
}

function conclude(sessions: Sessions, id: number, flags: Flags): void {
  const each = present(sessions, id, flags)
  const { storageProblem } = ofRadar(each)
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  process.exitCode = worstOf(
    each.map(({ verdict, acceptance }) => statusOf(verdict ?? 'incomplete', acceptance)),
  )
}
