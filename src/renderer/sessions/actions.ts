import { counted } from '../../shared/figures.ts'
import { call } from '../state/connection.ts'
import { confirm, notify } from '../state/prompts.ts'

/** Asks first. `beforehand` lets a page leave a session that is about to go. */
export async function deleteSessions(ids: readonly number[], beforehand?: () => void): Promise<void> {
  const isConfirmed = await confirm({
    title: ids.length === 1 ? `Delete session ${ids.join()}?` : `Delete ${ids.length} sessions?`,
    text: 'The samples, the result and the notes will be deleted for good. Files that you have exported stay as they are.',
    action: 'Delete',
  })
  if (!isConfirmed) return
  beforehand?.()
  for (const id of ids) await call('session.delete', { id })
  notify(`${counted(ids.length, 'session')} deleted.`)
}
