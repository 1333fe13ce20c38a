import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

/** Other people's recordings; their licences keep them out of the repository. */
const folder = resolve(import.meta.dirname, '../..', process.env.BORESIGHT_TEST_DATA ?? '../shared/data')

export const hasTestData = existsSync(resolve(folder, 'ti-handheld'))
export const testData = (...parts) => resolve(folder, ...parts)

if (!hasTestData) {
  console.warn(
    `No recordings in ${folder}: the tests on real data do not run. Set BORESIGHT_TEST_DATA to their folder.`,
  )
}
