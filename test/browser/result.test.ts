import { expect, it } from 'vitest'
import { runCli, scratchFolder } from '../support/cli.ts'
import { audit } from './audit.ts'
import { expectText, simulated, useBrowser } from './fixture.ts'
import { region } from './user.ts'

const open = useBrowser()

it('explains a drive: its main cause, where the radar looks, and the evidence', async () => {
  const [home, folder] = [
    scratchFolder(),
    await simulated('--motion', 'town', '--seed', '2', '--azimuth-scale', '0.06'),
  ]
  await runCli(['calibrate', folder, '--platform', 'ground', '--save'], { home })
  const { page } = await open({ home })
  await page.evaluate(() => (location.hash = '#/sessions/1'))

  await expectText(region(page, 'Verdict'), /Incomplete.*Main cause: \w/s)
  await expectText(region(page, 'On the vehicle'), /looks 13\d\.\d° to the left.*behind the axle/s)
  await expectText(region(page, "The sensors' flaws"), /Angles to the side read too large/)
  await expectText(region(page, 'What the uncertainty comes from'), /noise \d+ %/)
  await expectText(region(page, 'A second opinion'), /Rotation about z\s+[−+]?0\.\d\d°/)
  for (const name of ['Rotation about z in each part of the run', 'Doppler residual against azimuth'])
    expect(await page.getByRole('img', { name }).locator('canvas').count()).toBe(1)
  await page.setViewportSize({ width: 390, height: 844 })
  await audit(page, 'result-vehicle-phone')
})
