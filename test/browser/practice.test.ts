import { describe, expect, it } from 'vitest'
import { parse } from 'yaml'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import {
  button,
  choose,
  download,
  field,
  follow,
  heading,
  press,
  region,
  startPractice,
  tunePractice,
  verdict,
} from './user.ts'

const open = useBrowser()

/** Tabs to the control with this text, as far as a whole page needs, and presses a key on it. */
async function byKeyboard(page, text, key = 'Enter') {
  for (let tabs = 0; tabs < 40; tabs++) {
    const focused = await page.evaluate(
      () => document.activeElement.closest('a, button, label')?.innerText ?? '',
    )
    if (focused.includes(text)) return page.keyboard.press(key)
    await page.keyboard.press('Tab')
  }
  throw new Error(`The keyboard does not reach "${text}"`)
}

const overhear = (page) =>
  page.evaluate(() => {
    window.said = []
    speechSynthesis.speak = ({ text }) => window.said.push(text)
  })

describe('the practice rig', () => {
  it('takes a newcomer from the first screen to a right YAML, by keyboard alone', async () => {
    const { page } = await open()
    await heading(page, 'How a calibration goes')
    await audit(page, 'home')
    await tunePractice(page, { seed: 3, speed: 3 })
    await overhear(page)

    await byKeyboard(page, 'Start practice run')
    await heading(page, 'Both sensors look good')
    await page.keyboard.press('Enter')
    await heading(page, 'Draw a figure of eight')
    await expectText(page.locator('header'), /Simulated/)
    expect(await verdict(page)).toBe('Calibration passed')
    await expectText(region(page, 'Verdict'), /simulated/)
    await audit(page, 'result-pass')
    const said = await page.evaluate(() => window.said)
    expect(said).toContainEqual(expect.stringMatching(/figure of eight/))

    // The simulator knows the truth, and each error is within the practice rig's tolerance.
    const errors = await page
      .getByRole('row', { name: /true mount/ })
      .getByRole('cell')
      .allInnerTexts()
    const tolerances = [1, 1, 1, 1.5, 1.5, 1.5, 5]
    expect(errors.map((text, i) => Math.abs(parseFloat(text.replace('−', '-'))) < tolerances[i])).toEqual(
      Array(7).fill(true),
    )

    await byKeyboard(page, 'Export…')
    await expectText(region(page, 'Preview'), /verdict: pass/)
    await audit(page, 'export')
    const file = await download(page, () => byKeyboard(page, 'Save calibration.yaml'))
    const yaml = parse(file.bytes.toString())
    expect(file.name).toMatch(/^Practice.*-calibration\.yaml$/)
    expect(yaml).toMatchObject({ verdict: 'pass', simulated: true })
    await expectText(region(page, 'The mount'), `${Math.abs(yaml.rotation.rollPitchYawDeg[2]).toFixed(2)}°`)
    await page.keyboard.press('Escape')
    expect(await page.evaluate(() => document.activeElement.innerText)).toBe('Export…')
  })

  it('verifies that a mount holds, and sees when it has been knocked', async () => {
    const { page } = await open()
    await heading(page, 'Try the practice rig')
    await tunePractice(page, { seed: 4, speed: 4 })
    await startPractice(page)
    expect(await verdict(page)).toBe('Calibration passed')

    for (const [seed, mount, outcome] of [
      [5, 'Leave it', /^Verified/],
      [6, 'Knock it', /^Moved/],
    ]) {
      await tunePractice(page, { seed, speed: 4 })
      await follow(page, 'Calibrate')
      await press(page, /Verify a mount/)
      await expectText(field(page, 'Calibration').locator(':checked'), /session 1/)
      // Looser than the calibration was made to, so that its own error cannot leave the answer open.
      await field(page, 'Lever arm tolerance').fill('3')
      await field(page, 'Time offset tolerance').fill('10')
      if (seed === 5) await audit(page, 'verify-rig')
      await press(page, 'Choose the source')
      await choose(page, mount)
      await press(page, 'Check the data')
      await press(page, 'Start moving')
      expect(await verdict(page)).toMatch(outcome)
      await audit(page, `verify-${seed}`)
    }

    await follow(page, 'Rigs')
    await expectText(page.getByRole('main'), /Drift/)
    expect(await page.getByRole('row').count()).toBe(4)
    await audit(page, 'drift')
  })

  it('asks for a tape measurement where a vehicle cannot reveal an axis', async () => {
    const { page } = await open()
    await heading(page, 'Try the practice rig')
    await tunePractice(page, { seed: 2, speed: 4 })
    await startPractice(page, 'Ground vehicle')
    await heading(page, 'Stop and measure')
    await press(page, 'Read the simulated tape')
    await expect.poll(() => page.getByRole('textbox').first().inputValue()).not.toBe('')
    await audit(page, 'measure')
    await press(page, 'Use these values')
    expect(await verdict(page)).toBe('Calibration passed')
    await expectText(page.getByRole('listitem').filter({ hasText: 'Lever arm z' }), /Given/)
  })

  it('rejoins a run after a reload, mutes, and discards only when sure', async () => {
    const { page } = await open()
    await heading(page, 'Try the practice rig')
    await tunePractice(page, { seed: 1 })
    await overhear(page)
    await page.keyboard.press('m')
    await startPractice(page, 'Ground vehicle')
    await heading(page, /Drive|Turn|Speed|measure/)
    await audit(page, 'move-start')
    expect(await page.evaluate(() => window.said)).toEqual([])

    await page.reload()
    await heading(page, /Drive|Turn|Speed|measure/)
    await overhear(page)
    await press(page, 'Muted')
    await expect.poll(() => page.evaluate(() => window.said.join())).toMatch(/Drive|Turn|measured/)

    await press(page, 'Discard')
    await page.keyboard.press('Escape')
    expect(await button(page, 'Finish now').isEnabled()).toBe(true)
    await press(page, 'Discard')
    await press(page, 'Discard the run')
    await heading(page, 'Try the practice rig')
    await follow(page, 'Sessions')
    await heading(page, 'No sessions yet')
    await audit(page, 'sessions-empty')
    await page.keyboard.press('F1')
    await expectText(page.getByRole('article'), /The radar sees too little/)
    await audit(page, 'guide')
  })
})
