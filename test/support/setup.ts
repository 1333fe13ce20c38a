import { afterAll, vi } from 'vitest'
import { clearAway } from './cli.ts'

// Test files follow one another in one process, so each leaves it as it was.
afterAll(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
  clearAway()
})
