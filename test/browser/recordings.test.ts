import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder } from '../support/cli.ts'
import { hasTestData, testData } from '../support/testData.ts'
import { audit } from './audit.ts'
import { expectText, simulated, useBrowser } from './fixture.ts'
import {
  button,
  calibrateRecording,
  choose,
  download,
  field,
  follow,
  heading,
  nameRig,
  openRecording,
  pick,
  press,
  region,
  verdict,
} from './user.ts'

const open = useBrowser()
const FOLDER = { isFolder: true }

function rewrite(path, change) {
  writeFileSync(path, change(readFileSync(path, 'utf8')))
}

describe('a recording', () => {
  it.runIf(hasTestData)('takes the real bag to a result, with previews, copying and saving', async () => {
    const { page } = await open()
    await nameRig(page, 'TI hand-held')
    await heading(page, 'Drop a recording here')
    await audit(page, 'source-empty')
    await press(page, 'Choose a recording…')
    await pick(page, testData('ti-handheld'))
    await page.getByRole('checkbox', { name: /\.bag/ }).check()
    await audit(page, 'picker')
    await press(page, 'Open')
    await expectText(region(page, 'Radar'), /Ready/)
    await audit(page, 'source-bag')
    await press(page, 'Check the data')
    await expectText(page.getByRole('list', { name: 'Checks' }), /Gravity[\s\S]*9\.\d+ m\/s²/)
    await audit(page, 'check-bag')

    await choose(page, '1×')
    await press(page, 'Calibrate')
    await heading(page, /Replaying/)
    await audit(page, 'replaying')
    await choose(page, 'At once')
    expect(await verdict(page)).toBe('Calibration passed')
    await expectText(region(page, 'The mount'), /Looks 4\d° to the right.*upside down/)
    expect(await page.getByText('Simulated').count()).toBe(0)
    await audit(page, 'result-bag')

    await press(page, 'Export…')
    await choose(page, 'ROS 2 static transform')
    await field(page, 'Radar frame').fill('front radar')
    await expectText(page.getByRole('alert'), /cannot be a frame name/)
    expect(await button(page, 'Copy').isDisabled()).toBe(true)
    await field(page, 'Radar frame').fill('front_radar')
    await expectText(region(page, 'Preview'), /front_radar/)
    await press(page, 'Copy')
    await button(page, 'Copied').waitFor()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
      await region(page, 'Preview').textContent(),
    )
    await choose(page, 'Autoware')
    await expectText(region(page, 'Preview'), /sensor_kit/)
    await audit(page, 'export-options')
    await choose(page, 'Report')
    await expectText(page.frameLocator('iframe').locator('h1'), 'Radar–IMU calibration')
    await choose(page, /TUM/)
    const { bytes } = await download(page, () => press(page, /^Save/))
    expect(bytes.toString().trim().split('\n').at(-1).split(' ')).toHaveLength(8)
  })

  it('never lets a result that did not pass look or export like one that did', async () => {
    const [{ page }, slipped, rail] = await Promise.all([
      open(),
      simulated('--duration', '40', '--slip-angle', '8'),
      simulated('--motion', 'rail'),
    ])
    for (const [name, folder, title] of [
      ['incomplete', rail, /^Incomplete/],
      ['fail', slipped, /^Failed/],
    ]) {
      await openRecording(page, name, folder, FOLDER)
      expect(await calibrateRecording(page)).toMatch(title)
      expect(await region(page, 'Verdict').getAttribute('data-tone')).not.toBe('good')
      await expectText(region(page, 'The mount'), name === 'fail' ? /not trusted/i : /unknown/)
      await audit(page, `result-${name}`)

      if (name === 'incomplete') {
        await press(page, 'Add measurements…')
        await field(page, 'z').fill('15')
        await press(page, 'Make the result again')
        await expectText(region(page, 'The mount'), /15\.00\scm/)
      }
      await press(page, 'Export anyway…')
      await expectText(region(page, 'Preview'), `verdict: ${name}`)
      expect([await button(page, 'Copy').isDisabled(), await button(page, /^Save/).isDisabled()]).toEqual([
        true,
        true,
      ])
      await page.getByRole('checkbox', { name: /did not pass/ }).check()
      if (name === 'fail') await audit(page, 'export-fail')
      expect((await download(page, () => press(page, /^Save/))).bytes.toString()).toMatch(/not pass/i)
      await page.keyboard.press('Escape')
    }
    expect(await page.getByRole('main').locator('[data-tone=good]').count()).toBe(0)

    // Of the rail's lever arm, only what was measured is shown.
    await page.evaluate(() => (location.hash = '#/compare/1/2'))
    await heading(page, 'It cannot be told whether they agree')
    const railSide = page.locator('section').filter({ hasText: 'Session 1' })
    await expectText(railSide, /z\s15\scm/i)
    expect(await railSide.innerText()).not.toMatch(/\b[xy]\s[−\d]/i)
    await audit(page, 'compare-unknown')
  })

  it('maps an unknown layout, names faults on the Check step, and remembers the layout to verify a file', async () => {
    const [{ page }, folder] = await Promise.all([open(), simulated()])
    rewrite(join(folder, 'radar.csv'), (text) => text.replace('doppler', 'quux'))
    const inG = (row) =>
      row
        .split(',')
        .map((cell, i) => (i > 3 && !isNaN(cell) && cell ? cell / 9.81 : cell))
        .join()
    rewrite(join(folder, 'imu.csv'), (text) => text.split('\n').map(inG).join('\n'))

    await openRecording(page, 'Odd', folder, FOLDER)
    await expectText(region(page, 'Radar'), /Needs a mapping/)
    expect(await button(page, 'Check the data').isDisabled()).toBe(true)
    await audit(page, 'mapping')
    await field(page, 'Doppler').selectOption({ label: 'quux' })
    await press(page, 'Check the data')
    await expectText(page.getByRole('list', { name: 'Findings' }), /\bg\b/)
    await audit(page, 'check-warning')
    await press(page, 'Calibrate')
    expect(await verdict(page)).toBe('Calibration passed')

    await press(page, 'Export…')
    const saved = join(scratchFolder(), 'calibration.yaml')
    writeFileSync(saved, (await download(page, () => press(page, /^Save/))).bytes)
    await page.keyboard.press('Escape')

    await follow(page, 'Rigs')
    await press(page, 'Verify')
    await press(page, 'From a file…')
    await pick(page, saved)
    await expectText(page.getByRole('main'), /its radar looks/)
    await press(page, 'Choose the source')
    await press(page, 'Choose a recording…')
    await press(page, 'Use this folder')
    await expectText(page.getByRole('main'), /layout remembered for this rig/)
    expect(await calibrateRecording(page)).toBe('Verified')
  })

  it('calibrates and verifies two radars in one session, each with its own measured axes', async () => {
    const [{ page }, left, right] = await Promise.all([
      open(),
      simulated('--rpy', '0,0,40'),
      simulated('--rpy', '0,0,-40', '--lever', '0.1,0,0.05'),
    ])
    const folder = scratchFolder()
    copyFileSync(join(left, 'imu.csv'), join(folder, 'imu.csv'))
    copyFileSync(join(left, 'radar.csv'), join(folder, 'radar_left.csv'))
    copyFileSync(join(right, 'radar.csv'), join(folder, 'radar_right.csv'))

    page.setDefaultTimeout(150_000)
    await openRecording(page, 'Two radars', folder, FOLDER)
    await field(page, 'Which radar?').selectOption({ label: 'All radars together' })
    await page.getByText("Each radar's nominal mount").click()
    await press(page, 'Add radar_right')
    await page
      .getByRole('group', { name: /^Measured axes/ })
      .getByLabel('z', { exact: true })
      .fill('5')
    await audit(page, 'two-radars')
    await calibrateRecording(page)
    await expectText(region(page, 'All radars'), /Passed: all 2 radars/)
    await expectText(region(page, 'The mount'), /Looks 40° to the left/)
    expect(await page.getByRole('main').innerText()).not.toMatch(/Given/)
    await choose(page, /radar_right/)
    await expectText(region(page, 'The mount'), /Looks 40° to the right/)
    await expectText(page.getByRole('main'), /Given/)
    await choose(page, 'Replay')
    await page
      .getByRole('img', { name: /From above: radar_left looks .* left; radar_right looks .* right/ })
      .waitFor()
    await audit(page, 'two-radars-replay')

    await press(page, 'Re-run…')
    await audit(page, 'two-radars-rerun')
    await press(page, 'Re-run')
    await follow(page, /Compare with session 1/)
    await expectText(
      page.getByRole('radiogroup', { name: 'Radar shown' }),
      /radar_left\s+Agree.*radar_right\s+Agree/s,
    )

    await follow(page, 'Session 1')
    await press(page, 'Verify')
    await press(page, 'Choose a recording…')
    await pick(page, folder, FOLDER)
    await calibrateRecording(page)
    await expectText(region(page, 'All radars'), /Holds: all 2 radars/)
  }, 400_000)

  it('takes dropped files, and says what is wrong with a file that is no recording', async () => {
    const [{ page }, folder] = await Promise.all([open(), simulated()])
    const drop = (files) =>
      page.evaluate((texts) => {
        const dataTransfer = new DataTransfer()
        for (const [name, text] of Object.entries(texts)) dataTransfer.items.add(new File([text], name))
        document
          .querySelector('main')
          .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
      }, files)
    await heading(page, 'Try the practice rig')
    await drop({ 'empty.bag': '' })
    await press(page, 'Choose the source')
    await expectText(page.getByRole('main'), /Give the rig a name/)
    await field(page, 'Name').fill('Dropped')
    await field(page, 'Rotation tolerance').fill('two')
    await press(page, 'Choose the source')
    await expectText(page.getByRole('main'), /Not a number/)
    await page.getByText('Nominal mount, measured axes').click()
    await audit(page, 'rig')
    await field(page, 'Rotation tolerance').fill('2,5')
    await page
      .getByRole('group', { name: /Nominal mount/ })
      .getByLabel('Yaw')
      .first()
      .fill('10')
    await press(page, 'Choose the source')
    await expectText(page.getByRole('alert'), /empty\.bag is empty/)
    expect(await page.getByRole('main').innerText()).not.toMatch(/boresight-transfers| --[a-z]/)
    await audit(page, 'source-error')

    await drop(
      Object.fromEntries(
        ['radar.csv', 'imu.csv'].map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
      ),
    )
    await heading(page, 'imu.csv and radar.csv')
    expect(await calibrateRecording(page)).toBe('Calibration passed')
    await expectText(page.getByRole('listitem').filter({ hasText: 'Rotation about x' }), /< 2\.5°/)
    await expectText(region(page, 'Differences'), /The nominal mount/)
  })

  it("comes through the desktop's bridge, menu and dialog where there are those", async () => {
    const [{ page }, folder] = await Promise.all([open(), simulated()])
    // In place of the preload script: the same service, with the desktop's own two parts played here.
    await page.addInitScript((chosen) => {
      const socket = new WebSocket(new URL('bridge', location.href))
      const opened = new Promise((done) => socket.addEventListener('open', done))
      window.boresight = {
        listen(receive) {
          window.fromDesktop = receive
          socket.addEventListener('message', ({ data }) => receive(JSON.parse(data)))
        },
        send(message) {
          if (message.method === 'files.choose')
            window.fromDesktop({ type: 'result', id: message.id, value: [chosen] })
          else opened.then(() => socket.send(JSON.stringify(message)))
        },
      }
    }, folder)
    await page.reload()
    await heading(page, 'Try the practice rig')
    await page.evaluate(() => window.fromDesktop({ type: 'event', name: 'menu', payload: 'open-recording' }))
    await field(page, 'Name').fill('From the menu')
    await press(page, 'Choose the source')
    await expectText(region(page, 'Recording'), folder)
    await expectText(region(page, 'Radar'), /Ready/)
  })
})
