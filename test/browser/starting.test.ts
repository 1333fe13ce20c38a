import { expect, it } from 'vitest'
import { smokeTest } from '../../src/main/desktop/smokeTest.ts'
import { serve } from '../support/app.ts'
import { simulated, useBrowser } from './fixture.ts'
import { field, heading, press, tunePractice } from './user.ts'

const open = useBrowser()

it("the desktop's smoke test finds its way through the real page", async () => {
  const { page } = await open()
  await tunePractice(page, { seed: 1, speed: 5 })
  expect(await smokeTest((script) => page.evaluate(script))).toBe('Calibration passed')
})

it('a recording that was named to `serve` is ready in the first page', async () => {
  const folder = await simulated()
  const { page } = await open()
  await page.goto((await serve({ args: ['serve', '--port', '0', folder] })).url)
  await heading(page, 'Which rig is it?')
  await field(page, 'Name').fill('Bench')
  await press(page, 'Choose the source')
  expect(await page.getByText(folder).first().innerText()).toContain(folder)
})
