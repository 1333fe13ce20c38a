import { defineConfig } from 'vitest/config'

const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // A fit makes much short-lived garbage. The variable passes the setting on to the commands that tests start.
  execArgv: ['--max-semi-space-size=64'],
  env: { NODE_OPTIONS: '--max-semi-space-size=64' },
}

/** These take their times from when data arrive, so they run last, with the computer to themselves. */
const BY_ARRIVAL = ['test/sources/live/calibration.test.ts']

export default defineConfig({
  test: {
    // On two cores the default is one, and many tests spend their time waiting for sensors in real time.
    maxWorkers: 2,
    projects: [
      // The engine keeps no state between runs, so its files can share code that is already compiled.
      { test: { ...common, name: 'engine', include: ['test/engine/**/*.test.ts'], isolate: false } },
      {
        test: {
          ...common,
          name: 'app',
          include: ['test/**/*.test.ts'],
          exclude: ['test/engine/**', ...BY_ARRIVAL],
        },
      },
      { test: { ...common, name: 'by arrival', include: BY_ARRIVAL, sequence: { groupOrder: 1 } } },
    ],
  },
})
