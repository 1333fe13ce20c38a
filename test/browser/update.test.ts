import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { fromQuaternion, toRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { expectMountIn, expectOnlyNumbersChanged, RADAR_ORIGIN, ROBOT } from '../export/robot.ts'
import { runCli, scratchFolder } from '../support/cli.ts'
import { audit } from './audit.ts'
import { expectText, simulated, useBrowser } from './fixture.ts'
import { button, choose, download, field, pick, press, region } from './user.ts'

const open = useBrowser()

it("updates a robot's description in place, after showing the change, and remembers how", async () => {
  const [home, path] = [scratchFolder(), join(scratchFolder(), 'robot.urdf')]
  const { stdout } = await runCli(['calibrate', await simulated('--duration', '30'), '--save', '--json'], {
    home,
  })
  const { rotation, translation } = JSON.parse(stdout)
  const mount = { rpy: toRollPitchYaw(fromQuaternion(rotation.xyzw)), lever: translation.m }
  writeFileSync(path, ROBOT)
  const { page } = await open({ home })
  await page.evaluate(() => (location.hash = '#/sessions/1'))
  await press(page, 'Export…')
  await choose(page, 'Update your own file')
  await press(page, 'Browse for File to update')
  await pick(page, path)

  // Two links are named like a radar.
  await expectText(page.getByRole('alert'), /radar, radar_cover\. Name one with “Radar frame”/)
  await expectText(region(page, 'Preview'), /<origin xyz=/)
  expect(await button(page, 'Update the file').isDisabled()).toBe(true)
  await audit(page, 'update-refused')
  await field(page, 'Radar frame').fill('radar')
  await expectText(region(page, 'Changes'), /Line 16.*hangs from bracket/s)
  await audit(page, 'update')

  // Only the change that was shown is made.
  const edited = `${ROBOT}\n`
  writeFileSync(path, edited)
  await press(page, 'Update the file')
  await expectText(page.getByRole('alert'), /has changed since/)
  expect(readFileSync(path, 'utf8')).toBe(edited)
  await press(page, 'Update the file')
  await expectText(page.getByRole('dialog').getByRole('status'), /Updated .*kept as .*robot\.urdf\.bak/)
  await expectText(region(page, 'Changes'), /nothing to change/)
  expectOnlyNumbersChanged(edited, readFileSync(path), RADAR_ORIGIN)
  expectMountIn(readFileSync(path, 'utf8'), mount)
  expect(readFileSync(`${path}.bak`, 'utf8')).toBe(edited)

  await page.reload()
  await press(page, 'Export…')
  await expectText(region(page, 'Changes'), /nothing to change/)
  expect(await field(page, 'Radar frame').inputValue()).toBe('radar')

  // A file from the browser's own computer comes back as a download.
  await press(page, 'Browse for File to update')
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'mine.urdf', mimeType: 'text/xml', buffer: Buffer.from(edited) })
  const file = await download(page, () => press(page, 'Download the updated file'))
  expect(file).toEqual({ name: 'mine.urdf', bytes: readFileSync(path) })

  await choose(page, 'URDF')
  await field(page, 'IMU in the parent').fill('10cm 0 0 180° 0 0')
  await expectText(region(page, 'Preview'), /xyz="0.1 0.0 0.0" rpy="3.14159/)
  await audit(page, 'export-urdf')
  await page.setViewportSize({ width: 390, height: 800 })
  await audit(page, 'export-narrow')
  await download(page, () => press(page, /^Save/))
  await expectText(page.getByRole('dialog').getByRole('status'), /in your downloads/)
})
