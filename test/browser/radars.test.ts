import { expect, it } from 'vitest'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import { button, choose, press, region, tunePractice } from './user.ts'

const open = useBrowser()
const [PHONE, LAPTOP] = [
  { width: 390, height: 844 },
  { width: 1280, height: 720 },
]

async function auditBoth(page, name) {
  await audit(page, name)
  await page.setViewportSize(PHONE)
  await audit(page, `${name}-phone`)
  await page.setViewportSize(LAPTOP)
}

it('guides the practice vehicle with four radars, and asks for each measurement by its radar', async () => {
  const { page } = await open()
  page.setDefaultTimeout(150_000)
  await choose(page, 'Ground vehicle')
  await page.getByLabel('With four radars').check()
  await tunePractice(page, { seed: 2, speed: 8 })
  await press(page, 'Start practice run')
  await page.getByRole('list', { name: 'Checks' }).waitFor()
  await press(page, 'Start moving')
  await expectText(region(page, 'What to do'), /(front|rear)_(left|right) is furthest behind/)

  const tape = button(page, 'Read the simulated tape')
  await tape.waitFor()
  await page.getByRole('img', { name: /From above: front_left looks [^;]*4\d[.\d]*° to the left/ }).waitFor()
  await page
    .getByRole('img', { name: /the tape runs from the IMU to the radar/ })
    .first()
    .waitFor()
  await auditBoth(page, 'radars-measure')
  await tape.click()
  await page.locator('form .primary', { hasText: 'Use these values' }).waitFor()
  expect(await page.locator('form h3').innerText()).toMatch(/(front|rear)_(left|right)/)
}, 200_000)
