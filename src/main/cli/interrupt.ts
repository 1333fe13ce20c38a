const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** One Ctrl-C arrives twice when the launcher or npm passes it on. */
const ECHO_MS = 500

/**
 * For work that has something to finish or tidy: the first Ctrl-C aborts `signal`, a second ends the process.
 * Everywhere else Ctrl-C keeps its usual meaning, which also stops a long computation at once.
 */
export async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController()
  let firstMs: number | undefined
  const release = () => SIGNALS.forEach((name) => process.off(name, onSignal))
  const onSignal = (name: NodeJS.Signals) => {
    firstMs ??= performance.now()
    controller.abort()
    if (performance.now() - firstMs < ECHO_MS) return
    release()
    process.kill(process.pid, name)
  }
  SIGNALS.forEach((name) => process.on(name, onSignal))
  try {
    return await work(controller.signal)
  } finally {
    if (firstMs === undefined) release()
  }
}
