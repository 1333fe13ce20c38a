import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** The folder of the sessions; the desktop app and the command line share it. */
export function homeFolder(env = process.env, platform = process.platform): string {
  if (env.BORESIGHT_HOME) return resolve(env.BORESIGHT_HOME)
  if (platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Boresight', 'sessions')
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'Boresight')
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'boresight')
}
