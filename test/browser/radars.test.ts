import { expect, it } from 'vitest'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import { button, choose, download, heading, press, region, tunePractice } from './user.ts'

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

it('takes the practice vehicle with four radars through its measurements to one result and one report', async () => {
  const { page } = await open()
  page.setDefaultTimeout(150_000)
  await choose(page, 'Ground vehicle')
  await page.getByLabel('With four radars').check()
  await tunePractice(page, { seed: 2, speed: 8 })
  await press(page, 'Start practice run')
  await page.getByRole('list', { name: 'Checks' }).waitFor()
  await press(page, 'Start moving')
  await expectText(region(page, 'What to do'), /(front|rear)_(left|right) is furthest behind/)

  const [tape, overview] = [button(page, 'Read the simulated tape'), region(page, 'All radars')]
  await tape.waitFor()
  await page.getByRole('img', { name: /From above: front_left looks [^;]*4\d[.\d]*° to the left/ }).waitFor()
  await page
    .getByRole('img', { name: /the tape runs from the IMU to the radar/ })
    .first()
    .waitFor()
  await auditBoth(page, 'radars-measure')
  const measured = new Set()
  while (!(await overview.isVisible())) {
    await tape.or(overview).waitFor()
    // The form goes when the guide has what it needs, which may be at any moment.
    const briefly = { timeout: 1000 }
    await tape
      .click(briefly)
      .then(() => page.locator('form .primary', { hasText: 'Use these values' }).waitFor(briefly))
      .then(async () => measured.add(await page.locator('form h3').innerText(briefly)))
      .then(() => button(page, 'Use these values').click(briefly))
      .catch(() => undefined)
  }
  expect(measured.size).toBe(4)
  await heading(page, 'Passed: all 4 radars')
  await auditBoth(page, 'radars-result')

  for (const name of ['front_left', 'front_right', 'rear_left', 'rear_right']) {
    await choose(page, new RegExp(name))
    await heading(page, new RegExp(`^Radar \\d: ${name}`))
    const errors = await page
      .getByRole('row', { name: /true mount/ })
      .getByRole('cell')
      .allInnerTexts()
    const tolerances = [2, 2, 2, 3, 3, 3, 10]
    expect(errors.map((text, i) => Math.abs(parseFloat(text.replace('−', '-'))) < tolerances[i])).toEqual(
      Array(7).fill(true),
    )
  }

  await press(page, 'Export…')
  await choose(page, 'Boresight YAML')
  await expectText(region(page, 'Preview'), /Radar: rear_right/)
  await choose(page, 'Report')
  await heading(page, 'Export all radars')
  const report = await download(page, () => press(page, /^Save/))
  expect(report.bytes.toString().match(/<h1>Radar \d/g)).toHaveLength(4)
}, 400_000)
