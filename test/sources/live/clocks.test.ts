import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { range } from '../../../src/main/engine/math/statistics.ts'
import { measuredUnitS } from '../../../src/main/sources/live/time/Clock.ts'
import { DeviceClock } from '../../../src/main/sources/live/time/DeviceClock.ts'
import { PacedClock } from '../../../src/main/sources/live/time/PacedClock.ts'
import { ReorderBuffer } from '../../../src/main/sources/live/time/ReorderBuffer.ts'
import { StampClock } from '../../../src/main/sources/live/time/StampClock.ts'
import { settings } from '../support/damage.ts'
import { deviceClock, feed, LINKS, samplesOver, wanderS } from './support/clockTrials.ts'

const wifi = LINKS['Wi-Fi, 5 ms of jitter']
const bursts = LINKS['USB adapter, 16 ms bursts']
const isRising = (events) => events.every(({ timeS }, i) => i === 0 || timeS > events[i - 1].timeS)

describe("a device's clock", () => {
  it.each(Object.keys(LINKS))('does not wander over: %s', (name) => {
    for (const seed of range(6)) {
      for (const rateHz of [10, 200]) {
        const samples = samplesOver(LINKS[name], {
          seed,
          rateHz,
          seconds: 40,
          skew: seed % 2 ? 50e-6 : -50e-6,
        })
        const events = feed(deviceClock(), samples)
        expect(events).toHaveLength(samples.length)
        expect(isRising(events)).toBe(true)
        expect(wanderS(events)).toBeLessThan(0.002)
      }
    }
  })

  it.each([-0.01, 0.0005, 0.004])('follows an oscillator that is off by %f from the first sample', (skew) => {
    expect(wanderS(feed(deviceClock(), samplesOver(bursts, { skew, seconds: 30 })))).toBeLessThan(0.002)
  })

  it('follows a rate that changes with temperature for half an hour', () => {
    // From 0 to 40 ppm, which leaves a straight line 9 ms out.
    const samples = samplesOver(wifi, { seconds: 1800, rateHz: 25 }).map(([deviceS, ...rest]) => [
      deviceS + (20e-6 * deviceS ** 2) / 1800,
      ...rest,
    ])
    expect(wanderS(feed(deviceClock(), samples))).toBeLessThan(0.002)
  })

  /** Samples from 10 s on have their readings changed, and those of the `gapS` after that are lost. */
  function withBreak(change, { gapS = 2, isReported = true } = {}) {
    const all = samplesOver(bursts, { seconds: 25, skew: 80e-6 })
    const after = all.slice(200 * (10 + gapS)).map(([reading, ...rest]) => [change(reading), ...rest])
    const counts = { restarts: 0, strays: 0 }
    const events = feed(deviceClock(counts), [
      ...all.slice(0, 2000),
      ...(isReported ? ['interrupt'] : []),
      ...after,
    ])
    expect(events).toHaveLength(2000 + after.length)
    expect(wanderS(events)).toBeLessThan(0.001)
    return counts
  }

  it('carries on after a break in which it kept running', () => {
    expect(withBreak((reading) => reading)).toEqual({ restarts: 0, strays: 0 })
  })

  it.each([
    ['starts again from 0', (reading) => reading - 62, {}],
    ['starts again with no word from the link', (reading) => reading - 60, { gapS: 0, isReported: false }],
    ['stood still', (reading) => reading - 2, { isReported: false }],
    ['jumps to the date', (reading) => reading + 1.7e9, { gapS: 0, isReported: false }],
  ])('is joined up when it %s', (_, change, options) => {
    expect(withBreak(change, options)).toEqual({ restarts: 1, strays: 0 })
  })

  it('is joined up when it restarts while it is first being timed', () => {
    const samples = samplesOver(bursts, { seconds: 10 }).map(([reading, ...rest], i) => [
      reading - (i < 300 ? 0 : 51),
      ...rest,
    ])
    const events = feed(deviceClock(), samples)
    expect(events).toHaveLength(samples.length)
    expect(wanderS(events)).toBeLessThan(0.002)
  })

  it('gives a backlog its true times, however slowly it drains', () => {
    const draining = (timeS, random) => Math.max(wifi(timeS, random), timeS > 10 ? 14 + (timeS - 10) / 2 : 0)
    const counts = { restarts: 0, strays: 0 }
    const events = feed(deviceClock(counts), samplesOver(draining, { seconds: 30 }))
    expect([events.length, counts.restarts]).toEqual([6000, 0])
    expect(wanderS(events)).toBeLessThan(0.001)
  })

  it('keeps samples that come seconds late, and leaves out only impossible stamps', () => {
    const samples = samplesOver(wifi, { seconds: 20 })
    const [late] = samples.splice(1000, 1)
    samples.splice(2000, 0, [late[0], samples[2000][1], late[2]])
    for (const [i, reading] of [
      [0, 3],
      [100, 9e9],
      [1500, 0.5],
      [2500, 7e5],
    ])
      samples[i][0] = reading
    const counts = { restarts: 0, strays: 0 }
    const events = feed(deviceClock(counts), samples)
    expect(counts).toEqual({ restarts: 0, strays: 4 })
    expect(events).toHaveLength(samples.length - 4)
    expect(wanderS(events)).toBeLessThan(0.001)
  })

  it('accounts for every sample, with a finite time, whatever the stamps do', async () => {
    const jump = fc.oneof(fc.constantFrom(0, 0.1, -0.1), fc.double({ min: -1e10, max: 1e10, noNaN: true }))
    const stretch = fc.record({
      jump,
      stepS: fc.constantFrom(0.1, 0.1, 0, -0.1, 5),
      waitS: fc.constantFrom(0, 0.1, 0.1, 2),
      count: fc.nat(50),
    })
    const accountsForAll = (stretches) => {
      let [reading, arrivalS] = [0, 1000]
      const samples = stretches.flatMap(({ jump, stepS, waitS, count }) => {
        reading += jump
        return range(count).map(() => [(reading += stepS), (arrivalS += waitS)])
      })
      const counts = { restarts: 0, strays: 0 }
      const events = feed(deviceClock(counts), samples)
      expect(events.filter(({ timeS }) => Number.isFinite(timeS))).toHaveLength(
        samples.length - counts.strays,
      )
    }
    await fc.assert(fc.property(fc.array(stretch), accountsForAll), settings)
  })

  it('is not given a unit on the evidence of a moment', () => {
    const all = samplesOver(bursts, { seconds: 10 }).map(([deviceS, ...rest]) => [1e6 * deviceS, ...rest])
    const clock = new DeviceClock((measuredS) => measuredS && 1e-6, {
      stray: expect.unreachable,
      restarted: expect.unreachable,
    })
    const events = feed(clock, all.toSpliced(20, 0, 'interrupt'))
    expect(events.slice(0, 20).map(({ timeS }) => timeS)).toEqual(
      all.slice(0, 20).map(([, arrivalS]) => arrivalS),
    )
    expect(wanderS(events.slice(20))).toBeLessThan(0.001)
  })

  it('shows its unit by the pace of its arrivals', () => {
    const ticks = samplesOver(bursts, { seconds: 3 }).map(([deviceS, arrivalS]) => ({
      reading: 1e6 * deviceS,
      arrivalS,
    }))
    expect(1e6 * measuredUnitS(ticks)).toBeCloseTo(1, 2)
    expect(measuredUnitS(ticks.slice(0, 1))).toBeUndefined()
  })
})

describe('a sensor without stamps', () => {
  it.each(['USB adapter, 16 ms bursts', 'busy computer, stalls of 1.5 s'])(
    'is spread out again after: %s',
    (name) => {
      const samples = samplesOver(LINKS[name], { seconds: 17, skew: 0.01 })
      const events = feed(new PacedClock(), samples)
      expect(events).toHaveLength(samples.length)
      expect(isRising(events)).toBe(true)
      // The last few before a silence have none after them to bound their time.
      const bounded = events.filter((_, i) => samples[i + 20]?.[1] - samples[i][1] < 0.5)
      expect(wanderS(bounded)).toBeLessThan(0.005)
    },
  )

  it('is not shifted by lost samples or a break', () => {
    const samples = samplesOver(LINKS['USB, polled every millisecond'], { seconds: 20 }).filter(
      (_, i) => i % 500 !== 77,
    )
    samples.splice(2000, 400, 'interrupt')
    expect(wanderS(feed(new PacedClock(), samples))).toBeLessThan(0.003)
  })
})

describe('header stamps', () => {
  it('are left exactly as they are, whatever their delay', () => {
    const samples = samplesOver(LINKS['busy computer, stalls of 1.5 s'], { seconds: 10 })
    samples[500][0] = 1e9
    const clock = new StampClock([], () => expect.unreachable())
    expect(feed(clock, samples).map(({ timeS }) => timeS)).toEqual(samples.map(([reading]) => reading))
  })

  it("keep both sensors' offset exactly when their common clock is set back", () => {
    const shiftsS = []
    let restarts = 0
    const [imu, radar] = [200, 10].map((rateHz) => {
      const samples = samplesOver(wifi, { seconds: 20, rateHz })
      const reset = samples.map(([reading, ...rest]) => [reading < 60 ? reading : reading - 55, ...rest])
      return feed(new StampClock(shiftsS, () => restarts++), reset)
    })
    expect(restarts).toBe(2)
    expect(wanderS(imu)).toBeLessThan(0.001)
    expect(radar.at(-1).timeS - imu.at(-20).timeS).toBeCloseTo(0, 9)
  })
})

describe('the reordering buffer', () => {
  function through(lateS) {
    const random = new Random(1)
    const arrivals = range(1000).map((i) => ({ timeS: i / 100, atS: i / 100 + random.uniform(0, lateS) }))
    const buffer = new ReorderBuffer()
    const given = arrivals
      .sort((a, b) => a.atS - b.atS)
      .flatMap((event) => (buffer.push(event, event.atS), buffer.take(event.atS)))
    return [...given, ...buffer.take(Infinity)]
  }

  it('learns to wait long enough', () => {
    expect(isRising(through(0.3).slice(50))).toBe(true)
  })

  it('drops nothing, however late', () => {
    expect(new Set(through(5)).size).toBe(1000)
  })
})
