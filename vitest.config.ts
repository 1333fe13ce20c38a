import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // On two cores the default is one, and many tests spend their time waiting for sensors in real time.
    maxWorkers: 2,
  },
})
