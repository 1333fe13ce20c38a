import type { MenuCommand } from '../../shared/contract.ts'
import { call } from './connection.ts'
import { chooseFiles } from './files.ts'
import { notify } from './prompts.ts'
import { go, route } from './route.ts'
import { beginSetup, setup, startPractice } from './setup.ts'

async function importSessions(paths: string[]): Promise<void> {
  for (const path of paths) {
    const { session, alreadyHere } = await call('session.import', { path })
    notify(alreadyHere ? 'This session was here already.' : 'The session is imported.')
    go(`#/sessions/${session.id}`)
  }
}

/** Takes chosen or dropped files to where they belong. A setup in progress keeps its rig. */
export async function openPaths(paths: string[]): Promise<void> {
  if (paths.length === 0) return
  if (paths.every((path) => path.endsWith('.boresight'))) return importSessions(paths)
  const source = { sourceKind: 'recording', recording: await call('recording.identify', { paths }) } as const
  if (route.value[0] !== 'new') return beginSetup(source)
  // Choices made before there was a recording are the last unit's. Those that this one does not offer are dropped.
  if (setup.recording) Object.assign(setup, { radars: [], imus: [] })
  Object.assign(setup, source, { recording: { ...setup.readAs, ...source.recording } })
  if (route.value[1] === 'check') go('#/new/source')
  if (route.value[1] === 'rig') notify('The recording is ready for the next step.')
}

/** What the desktop's menu and the page's buttons share. */
export const COMMANDS = {
  'new-run': () => beginSetup({}),
  practice: () => startPractice('handheld'),
  'open-recording': async () => openPaths(await chooseFiles('recording')),
  verify: () => beginSetup({ mode: 'verify' }),
  sessions: () => go('#/sessions'),
  'import-session': async () => importSessions(await chooseFiles('session')),
  help: () => go('#/guide'),
} satisfies Record<MenuCommand, () => unknown>
