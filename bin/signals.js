const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP']

/**
 * Keeps a launcher alive through a signal, and lets its child decide. Gives the function that stops this.
 * On Windows the console has told the child already, and `kill` would end it by force, in the middle of a run.
 */
export function passSignalsTo(child, platform = process.platform) {
  const passOn = (signal) => platform !== 'win32' && child.kill(signal)
  SIGNALS.forEach((signal) => process.on(signal, passOn))
  return () => SIGNALS.forEach((signal) => process.off(signal, passOn))
}
