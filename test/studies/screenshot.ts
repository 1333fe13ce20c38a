// Retakes the pictures in docs/ from a real practice run: npm run screenshot
import { resolve } from 'node:path'
import { choose, heading, press, startPractice, tunePractice, verdict } from '../browser/user.ts'
import { withApp } from '../support/browser.ts'

const inDocs = (name) => ({ path: resolve(import.meta.dirname, '../../docs', name) })

await withApp(
  async (page) => {
    await heading(page, 'Try the practice rig')
    await tunePractice(page, { seed: 3 })
    await startPractice(page)
    await page.mouse.move(0, 0)
    await heading(page, /[3-6] of 7/)
    await page.getByText('Good. Keep going').waitFor()
    await page.screenshot(inDocs('screenshot.png'))

    await page.emulateMedia({ colorScheme: 'light' })
    await verdict(page)
    // The 3D view and the plots are drawn once they have been laid out.
    await page.waitForTimeout(1500)
    await page.screenshot(inDocs('screenshot-result.png'))
  },
  { colorScheme: 'dark', deviceScaleFactor: 1.5 },
)

await withApp(
  async (page) => {
    await choose(page, 'Ground vehicle')
    await page.getByLabel('With four radars').check()
    await tunePractice(page, { seed: 2, speed: 8 })
    await press(page, 'Start practice run')
    await press(page, 'Start moving')
    await page.mouse.move(0, 0)
    await page.getByRole('heading', { name: /[2-6] of 7/ }).waitFor({ timeout: 300_000 })
    await page.waitForTimeout(1000)
    await page.screenshot(inDocs('screenshot-radars.png'))
  },
  { colorScheme: 'light', deviceScaleFactor: 1.5 },
)
