import { onScopeDispose, shallowReactive } from 'vue'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Progress } from '../../shared/messages.ts'
import { explain, wasCancelled } from './prompts.ts'

export interface Task {
  busy: boolean
  progress: Progress | null
  error: string | null
  /** Cancels the work before it. Undefined if it fails or is cancelled. */
  run: <T>(work: (options: CallOptions) => Promise<T>) => Promise<T | undefined>
  cancel: () => void
}

/** Work that takes a while: its progress, its error in words, and a way out. */
export function useTask(): Task {
  let current: AbortController | undefined
  const task: Task = shallowReactive<Task>({
    busy: false,
    progress: null,
    error: null,
    cancel: () => current?.abort(),
    async run(work) {
      current?.abort()
      const own = (current = new AbortController())
      Object.assign(task, { busy: true, progress: null, error: null })
      try {
        const result = await work({
          signal: own.signal,
          onProgress: (progress) => (task.progress = progress),
        })
        return own.signal.aborted ? undefined : result
      } catch (error) {
        if (own === current && !wasCancelled(error)) task.error = explain(error)
        return undefined
      } finally {
        if (own === current) task.busy = false
      }
    },
  })
  onScopeDispose(task.cancel, true)
  return task
}
