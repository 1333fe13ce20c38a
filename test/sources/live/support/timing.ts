import { setTimeout as sleep } from 'node:timers/promises'

const nowS = () => performance.now() / 1000

/** In many short turns, so that data get through meanwhile even if other tests hold up the thread. */
export async function pause(seconds) {
  for (let turns = 0; turns < 50 * seconds; turns++) await sleep(20)
}

export async function until(test) {
  for (let turns = 0; !test(); turns++) {
    if (turns > 6000) throw new Error(`This never came true: ${test}`)
    await sleep(10)
  }
}

/** Does each `[atS, action]` at its time from now, in order, and never early. */
export async function play(actions, signal = undefined) {
  const startS = nowS()
  for (const [atS, action] of actions.toSorted((a, b) => a[0] - b[0])) {
    while (nowS() < startS + atS) await sleep(1000 * (startS + atS - nowS()))
    if (signal?.aborted) return
    action()
  }
}

/** Calls `send` with a rising count until the test ends. */
export function repeat({ onTestFinished }, send, periodMs = 100) {
  let count = 0
  const timer = setInterval(() => send(count++), periodMs)
  onTestFinished(() => clearInterval(timer))
}
