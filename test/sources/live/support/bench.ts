import { expect } from 'vitest'
import { openLive } from '../../../../src/main/sources/live/openLive.ts'
import { MockBridge, TOPICS } from './MockBridge.ts'

/** Things that are closed when the test ends; `context` is the test's own, since tests run side by side. */
export function bench({ onTestFinished }) {
  const own = (thing) => {
    onTestFinished(() => thing.close())
    return thing
  }
  return {
    own,
    plug: (device) => own(device).plug(),
    bridge: (options = {}, topics = TOPICS) => own(new MockBridge(topics, options)).start(),
    listen: async (request) => listen(own(await openLive(request))),
  }
}

/** Reads a source in the background. `stop` ends that, and resolves like `ended`, to what it threw. */
function listen(source) {
  const reading = new AbortController()
  const run = { source, imu: [], scans: [], links: [], states: { IMU: [], Radar: [] } }
  const read = async () => {
    for await (const { events, links = run.links } of source.read(reading.signal)) {
      for (const event of events) run[event.kind === 'imu' ? 'imu' : 'scans'].push(event)
      run.links = links
      for (const { name, state } of links) {
        const seen = run.states[name.split(' ')[0]]
        if (seen.at(-1) !== state) seen.push(state)
      }
    }
  }
  const ended = read().catch((error) => error)
  return Object.assign(run, {
    ended,
    link: (sensor) => run.links.find(({ name }) => name.startsWith(sensor)) ?? {},
    codes: () => source.findings.map(({ code }) => code),
    async stop() {
      reading.abort()
      expect(await ended).toBeUndefined()
    },
  })
}
