import { globSync, readFileSync } from 'node:fs'
import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'

const files = globSync('test/**/*.test.ts', { cwd: import.meta.dirname }).map((path) =>
  path.replaceAll('\\', '/'),
)
const mocking = files.filter((path) =>
  readFileSync(`${import.meta.dirname}/${path}`, 'utf8').includes('vi.mock('),
)

const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ['test/support/setup.ts'],
  // A fit makes much short-lived garbage. The variable passes the setting on to the commands that tests start.
  execArgv: ['--max-semi-space-size=64'],
  env: { NODE_OPTIONS: '--max-semi-space-size=64' },
}

/** Files that wait in real time come first, so that the end is left to short ones that keep every core busy. */
const ORDER = ['/test/sources/live/', '/test/browser/', '/test/service/', '/test/cli/', '/test/engine/', '']

class LongFirst extends BaseSequencer {
  async sort(specifications) {
    const rank = ({ moduleId, project }) =>
      project.name === 'mocking' ? -1 : ORDER.findIndex((folder) => moduleId.includes(folder))
    return (await super.sort(specifications)).toSorted((a, b) => rank(a) - rank(b))
  }
}

export default defineConfig({
  test: {
    // One more than the two cores that the check is made for, since many tests wait for sensors in real time.
    maxWorkers: 3,
    sequence: { sequencer: LongFirst },
    projects: [
      // Node runs these as they stand, and one file after another uses the code that it has compiled.
      {
        test: {
          ...common,
          name: 'plain',
          include: ['test/**/*.test.ts'],
          exclude: mocking,
          isolate: false,
          experimental: { viteModuleRunner: false, nodeLoader: false },
        },
      },
      { test: { ...common, name: 'mocking', include: mocking } },
    ],
  },
})
