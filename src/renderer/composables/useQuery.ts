import { shallowRef, watch } from 'vue'
import type { Args, Method, Results } from '../../shared/contract.ts'
import { call, connection, listen } from '../state/connection.ts'
import { useTask } from '../state/useTask.ts'

/** The answer to a request, asked again whenever its arguments change. Nothing is asked while they are undefined. */
export function useQuery<M extends Method>(method: M, args: () => Args<M> | undefined, delayMs = 0) {
  const data = shallowRef<Results[M]>()
  const task = useTask()

  async function load(waitMs = 0): Promise<void> {
    const now = args()
    if (now === undefined) {
      task.cancel()
      task.error = null
      data.value = undefined
      return
    }
    await task.run(async (options) => {
      if (waitMs > 0) await new Promise((done) => setTimeout(done, waitMs))
      data.value = await call(method, now, options)
    })
    if (task.error) data.value = undefined
  }

  watch(
    () => JSON.stringify(args()),
    () => load(delayMs),
  )
  void load()
  return { data, task, reload: () => load() }
}

/** A query about rigs or sessions, kept up to date as they change. */
export function useStored<M extends Method>(method: M, args: () => Args<M> | undefined, delayMs = 0) {
  const query = useQuery(method, args, delayMs)
  listen('sessions.changed', () => void query.reload())
  watch(connection, (now) => now === 'open' && query.reload())
  return query
}
