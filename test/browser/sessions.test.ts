import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder } from '../support/cli.ts'
import { audit } from './audit.ts'
import { expectText, simulated, useBrowser } from './fixture.ts'
import {
  calibrateRecording,
  choose,
  download,
  field,
  follow,
  heading,
  openRecording,
  press,
  region,
  startPractice,
  tunePractice,
  verdict,
} from './user.ts'

const open = useBrowser()
const MARKUP = `<img src=x onerror="document.title='ran'"> {{ 1 + 1 }} <b>bold</b> ${'long'.repeat(25)}`

/** How many pixels the 3D view has painted. */
const inkOfMount = (page) =>
  region(page, 'The mount')
    .locator('canvas')
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
      return data.filter((value, i) => i % 4 === 3 && value > 0).length
    })

describe('sessions', () => {
  it('reopen after a restart, and can be searched, scrubbed, re-run, compared, moved and deleted', async () => {
    const [before, folder] = await Promise.all([open(), simulated()])
    await openRecording(before.page, MARKUP, folder, { isFolder: true })
    expect(await calibrateRecording(before.page)).toBe('Calibration passed')
    const values = await region(before.page, 'The mount').locator('dd').allInnerTexts()
    await choose(before.page, 'Details')
    await field(before.page, 'Operator').fill('Zoë')
    await field(before.page, 'Notes').fill(`After the refit ${MARKUP}`)
    await field(before.page, 'Notes').blur()
    await expectText(before.page.getByRole('main').getByRole('status'), /^Saved$/)
    await audit(before.page, 'details')
    await before.server.stop()
    await heading(before.page, 'The connection to Boresight is lost')
    await audit(before.page, 'disconnected')
    await before.page.close()

    const { page } = await open({ home: before.home })
    await heading(page, 'Recent sessions')
    await audit(page, 'home-returning')
    await follow(page, 'Sessions')
    await field(page, 'Search sessions').fill('nothing-like-it')
    await heading(page, 'Nothing matches')
    await field(page, 'Search sessions').fill('zoe refit')
    await follow(page, MARKUP)
    expect(await verdict(page)).toBe('Calibration passed')
    expect(await region(page, 'The mount').locator('dd').allInnerTexts()).toEqual(values)
    await expect.poll(() => inkOfMount(page)).toBeGreaterThan(1000)
    // What users type stays text.
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toContain(MARKUP)
    expect(await page.locator('main img').count()).toBe(0)

    await choose(page, 'Replay')
    await expectText(region(page, 'The seven axes'), /7 of 7/)
    await audit(page, 'replay')
    await field(page, 'Time').press('Home')
    await expectText(region(page, 'The seven axes'), /0 of 7/)

    await press(page, 'Re-run…')
    await field(page, 'Rotation tolerance').fill('0.01')
    await field(page, 'Point matcher').selectOption({ label: 'Geometric' })
    await audit(page, 're-run')
    await press(page, 'Re-run')
    expect(await verdict(page)).toMatch(/^Incomplete/)
    await choose(page, 'Details')
    await expectText(page.getByRole('main'), /Point matcher\s+Geometric/)
    const file = await download(page, () => press(page, 'Session file'))

    await follow(page, 'Sessions')
    for (const id of [1, 2]) await field(page, `Select session ${id}`).check()
    await audit(page, 'sessions')
    await press(page, 'Compare')
    await expectText(page.getByRole('row', { name: /Lever arm x/ }), /0\.\d\d\scm.*Agree/s)
    await audit(page, 'compare')

    await follow(page, 'Session 2')
    await press(page, 'Delete the session')
    await audit(page, 'confirm')
    await page.keyboard.press('Enter')
    expect(await verdict(page)).toMatch(/^Incomplete/)
    await press(page, 'Delete the session')
    await press(page, 'Delete')
    await expectText(page.getByRole('main').getByRole('status'), /^1 session$/)

    await press(page, 'Import…')
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: file.name, mimeType: 'application/octet-stream', buffer: file.bytes })
    expect(await verdict(page)).toMatch(/^Incomplete/)
  })

  it('finish a run whose process was killed', async () => {
    const before = await open()
    await heading(before.page, 'Try the practice rig')
    await tunePractice(before.page, { seed: 3, speed: 2 })
    await startPractice(before.page)
    await expectText(region(before.page, 'The seven axes'), /[1-7] of 7/)
    await before.server.stop('SIGKILL')
    await before.page.close()

    const { page } = await open({ home: before.home })
    await expectText(page.getByRole('table'), /Interrupted/)
    await follow(page, /Practice rig/)
    await heading(page, 'This run was interrupted')
    await audit(page, 'interrupted')
    await press(page, 'Finish it now')
    expect(await verdict(page)).toMatch(/passed|Incomplete/)
    await expectText(region(page, 'Differences'), /true mount/)
  })

  it('say so when the database is damaged, and leave it alone', async () => {
    const home = scratchFolder()
    const database = join(home, 'sessions.db')
    writeFileSync(database, 'not a database '.repeat(100))
    const { page } = await open({ home })
    await expectText(page.getByRole('alert'), /damaged/)
    await audit(page, 'damaged')
    expect(readFileSync(database, 'utf8')).toBe('not a database '.repeat(100))
  })
})
