import { Random } from '../../../../src/main/engine/math/Random.ts'
import { DeviceClock } from '../../../../src/main/sources/live/time/DeviceClock.ts'

const exponential = (random, meanS) => -meanS * Math.log(1 - random.uniform())
const roundedUp = (timeS, stepS) => Math.ceil(timeS / stepS) * stepS

/** Each gives the arrival of a sample taken at `timeS`. */
export const LINKS = {
  'USB, polled every millisecond': (timeS, random) => roundedUp(timeS, 0.001) + exponential(random, 0.0003),
  'USB adapter, 16 ms bursts': (timeS, random) => roundedUp(timeS, 0.01603) + exponential(random, 0.0003),
  'busy computer, stalls of 1.5 s': (timeS, random) =>
    (timeS % 7 > 5.5 ? roundedUp(timeS, 7) : timeS) + exponential(random, 0.002),
  'Wi-Fi, 5 ms of jitter': (timeS, random) => timeS + 0.003 + exponential(random, 0.005),
  'delay that falls by 6 ms after 4 s': (timeS, random) =>
    timeS + (timeS < 4 ? 0.006 : 0) + exponential(random, 0.0005),
}

/** Feeds `[reading, arrivalS, trueS]` to a clock, or calls `interrupt`. Gives its events, each with its `trueS`. */
export function feed(clock, samples) {
  const events = []
  for (const sample of samples) {
    if (sample === 'interrupt') clock.interrupt()
    else {
      const [timeS, arrivalS, trueS] = sample
      clock.push({ timeS, trueS }, arrivalS)
      events.push(...clock.take(arrivalS))
    }
  }
  return [...events, ...clock.take(Infinity)]
}

export function samplesOver(link, { seconds = 60, rateHz = 200, skew = 0, seed = 1 } = {}) {
  const random = new Random(seed)
  const startS = random.uniform()
  let arrivalS = 0
  return Array.from({ length: seconds * rateHz }, (_, i) => {
    const trueS = startS + (i / rateHz) * (1 + skew)
    arrivalS = Math.max(arrivalS, 1000 + link(trueS, random))
    return [50 + i / rateHz, arrivalS, 1000 + trueS]
  })
}

export function deviceClock(counts = { restarts: 0, strays: 0 }) {
  return new DeviceClock(() => 1, { restarted: () => counts.restarts++, stray: () => counts.strays++ })
}

/** By how much the error of the times changes over the run, from its least to its greatest. */
export function wanderS(events) {
  const errors = Float64Array.from(events, ({ timeS, trueS }) => timeS - trueS).sort()
  return errors.at(-1) - errors[0]
}
