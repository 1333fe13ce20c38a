import { join } from 'node:path'
import { expect, it } from 'vitest'
import { scratchFolder } from '../support/cli.ts'
import { simulatedUnit } from '../support/units.ts'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import {
  calibrateRecording,
  choose,
  download,
  field,
  follow,
  heading,
  pick,
  press,
  region,
  startPractice,
  tunePractice,
  verdict,
} from './user.ts'

const open = useBrowser()
const PHONE = { width: 390, height: 844 }

it('takes three units in a row, and lists them', async () => {
  const folders = await Promise.all(
    [30, 31, 37].map((yawDeg, i) => simulatedUnit(scratchFolder(), yawDeg, `2024-05-0${i + 1}`)),
  )
  const { page } = await open()
  await press(page, /Calibrate a recording/)
  await field(page, 'Name').fill('Rover')
  await field(page, 'Serial number').fill('007')
  await field(page, 'Model').fill('Rover Mk 2')
  await field(page, 'Operator').fill('Shift B')
  await field(page, 'Lever arm tolerance').fill('3 m')
  await page.getByText('3 m is so wide').waitFor()
  await field(page, 'Lever arm tolerance').fill('35 mm')
  await page.getByText('Read as 3.5 cm').waitFor()
  await page.getByText('Nominal mount, measured axes').click()
  await field(page, 'Rotation limit').fill('2,5')
  await press(page, 'Choose the source')
  await page.getByText('Enter this part of the nominal mount too').waitFor()
  await press(page, 'Nominal mount from a file…')
  await pick(page, join(folders[0], 'truth.json'))
  await expect.poll(() => field(page, 'Yaw').first().inputValue()).toBe('30')
  await audit(page, 'rig-limits')
  await press(page, 'Choose the source')

  const verdicts = []
  for (const [i, folder] of folders.entries()) {
    if (i > 0) {
      await press(page, 'Next unit…')
      await field(page, 'Serial number').fill('007')
      await page.getByText('This unit is here already').waitFor()
      await field(page, 'Serial number').fill(`SN-${i}`)
      await page.keyboard.press('Enter')
    }
    await press(page, 'Choose a recording…')
    await pick(page, folder, { isFolder: true })
    verdicts.push(await calibrateRecording(page))
  }
  expect(verdicts).toEqual([
    'Calibration passed',
    'Calibration passed',
    expect.stringMatching(/outside its limits/),
  ])
  await expectText(region(page, 'Against the drawing'), /about z by [67]\.\d° \(limit 2\.5°\)/)
  await expectText(page.getByRole('list', { name: 'Each axis against its tolerance' }), /3\.5\scm/)
  await audit(page, 'result-outside')
  await press(page, 'Export…')
  await choose(page, 'Report')
  await expectText(page.frameLocator('iframe').locator('header'), /Rover · SN-2 · radar.csv · 2024-05-03/)
  const report = await download(page, () => press(page, /^Save/))
  expect(report.name).toBe('Rover-SN-2-2024-05-03-calibration-report.html')
  await page.keyboard.press('Escape')

  await follow(page, 'Fleet')
  await expectText(
    page.getByRole('table'),
    /007[^]*1 May 2024 · Shift B[^]*within[^]*SN-1[^]*within[^]*SN-2[^]*Outside[^]*Standard deviation/,
  )
  await audit(page, 'fleet')
  const csv = await download(page, () => press(page, 'Export CSV'))
  expect(csv.name).toBe('Rover-Mk-2-fleet.csv')
  expect(csv.bytes.toString()).toMatch(
    /"'007".*"within".*\r\n.*"SN-1".*\r\n.*"SN-2".*"outside".*"2024-05-03"/,
  )

  await page.setViewportSize(PHONE)
  await audit(page, 'fleet-phone')
  await follow(page, 'SN-2')
  await verdict(page)
  await audit(page, 'result-phone')
})

it('guides a run on a phone, with the instruction in view', async () => {
  const { page } = await open({ viewport: PHONE })
  await heading(page, 'Try the practice rig')
  await audit(page, 'home-phone')
  await tunePractice(page, { seed: 1 })
  await startPractice(page)
  await page.getByRole('progressbar', { name: 'This manoeuvre' }).waitFor()
  const [stage, menu] = await Promise.all(
    [region(page, 'What to do'), page.getByRole('navigation', { name: 'Main' })].map((part) =>
      part.boundingBox(),
    ),
  )
  expect(stage.y + stage.height).toBeLessThanOrEqual(menu.y)
  await audit(page, 'move-phone')
  await press(page, 'Finish now')
  await heading(page, /Incomplete|passed/)
})
