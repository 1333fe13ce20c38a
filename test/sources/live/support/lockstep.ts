import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises'
import { SerialPort } from 'serialport'
import { afterAll, beforeAll } from 'vitest'
import { Pty } from './Pty.ts'

const STEP_MS = 2
/** Bytes that have not come after this many turns were lost, as when a port is opened. */
const PATIENCE_TURNS = 2000

/** Unlike a spy, this keeps no list of the calls. */
function replace(owner, name, make) {
  const [original, wasOwn] = [owner[name], Object.hasOwn(owner, name)]
  owner[name] = make(original)
  return () => (wasOwn ? (owner[name] = original) : delete owner[name])
}

/**
 * For a test file whose data take their times from when they arrive. The computer's clock goes in small steps,
 * no faster than real time, and stands still until all that was sent has come through the real ports and sockets.
 * So a busy computer delays no sample. Gives a `play` that goes by this clock.
 */
export function useLockstep() {
  let nowMs = Math.ceil(performance.now())
  const scripts = new Set()
  /** By the path of each open port. */
  const bytesUnderWay = new Map()
  const count = (path, bytes) => {
    if (bytesUnderWay.has(path)) bytesUnderWay.set(path, Math.max(0, bytesUnderWay.get(path) + bytes))
  }

  async function delivered() {
    // A loopback socket has the data at once, and is read in the next whole turn.
    await turn()
    await turn()
    for (let turns = 0; bytesUnderWay.values().some((bytes) => bytes > 0); turns++) {
      if (turns === PATIENCE_TURNS) bytesUnderWay.forEach((_, path) => bytesUnderWay.set(path, 0))
      await sleep(1)
    }
  }

  async function keepTime(signal, realMs) {
    for (let dueMs = realMs(); !signal.aborted; dueMs = Math.max(dueMs + STEP_MS, realMs() - 10 * STEP_MS)) {
      if (dueMs > realMs()) await sleep(dueMs - realMs())
      nowMs += STEP_MS
      for (const script of scripts) script()
      await delivered()
    }
  }

  const stopping = new AbortController()
  let restores, ticking
  beforeAll(() => {
    const realMs = performance.now.bind(performance)
    restores = [
      replace(performance, 'now', () => () => nowMs),
      replace(
        Pty.prototype,
        'write',
        (write) =>
          function (bytes) {
            if (this.isPlugged) count(this.path, Buffer.byteLength(bytes))
            write.call(this, bytes)
          },
      ),
      replace(
        SerialPort.prototype,
        'emit',
        (emit) =>
          function (name, ...values) {
            if (name === 'open') bytesUnderWay.set(this.path, 0)
            if (name === 'data') count(this.path, -values[0].length)
            if (name === 'close' || name === 'error') bytesUnderWay.delete(this.path)
            return emit.call(this, name, ...values)
          },
      ),
    ]
    ticking = keepTime(stopping.signal, realMs)
  })
  afterAll(async () => {
    stopping.abort()
    await ticking
    for (const restore of restores) restore()
  })

  return (actions) =>
    new Promise((resolve, reject) => {
      const [startMs, left] = [nowMs, actions.toSorted((a, b) => a[0] - b[0])]
      scripts.add(function advance() {
        try {
          while (left.length > 0 && startMs + 1000 * left[0][0] <= nowMs + 1e-6) left.shift()[1]()
          if (left.length > 0) return
          resolve()
        } catch (error) {
          reject(error)
        }
        scripts.delete(advance)
      })
    })
}
