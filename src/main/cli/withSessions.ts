import { UserError } from '../../shared/UserError.ts'
import type { Sessions } from '../service/Sessions.ts'
import { homeFolder } from '../sessions/home.ts'
import type { SessionName } from './arguments.ts'

export async function withSessions<T>(work: (sessions: Sessions) => T | Promise<T>): Promise<T> {
  const sessions = new (await import('../service/Sessions.ts')).Sessions(homeFolder())
  try {
    return await work(sessions)
  } finally {
    sessions.close()
  }
}

/** `last` is the session that was stored last. */
export function idOf(sessions: Sessions, name: SessionName): number {
  if (name !== 'last') return name
  const id = sessions.store.list().reduce((highest, session) => Math.max(highest, session.id), 0)
  if (id === 0) throw new UserError('There are no sessions yet. `boresight calibrate --save` stores one.')
  return id
}
