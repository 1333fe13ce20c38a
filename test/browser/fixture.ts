import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { serve } from '../support/app.ts'
import { launchBrowser, openPage } from '../support/browser.ts'
import { runCli, scratchFolder } from '../support/cli.ts'

/** One browser for a test file. Whatever a test opens is closed after it, and must have raised no error. */
export function useBrowser() {
  let browser
  const opened = []
  beforeAll(async () => (browser = await launchBrowser()))
  afterAll(() => browser.close())
  afterEach(async ({ task }) => {
    for (const { page, problems, server } of opened.splice(0)) {
      if (task.result?.state === 'fail' && !page.isClosed())
        console.error(await page.locator('body').innerText())
      await page.close()
      await server.stop()
      expect.soft(problems).toEqual([])
    }
  })
  return async function open({ home = scratchFolder(), ...options } = {}) {
    const server = await serve({ home, isWarm: true })
    const app = { ...(await openPage(browser, server.url, options)), server, home }
    app.page.setDefaultTimeout(45_000)
    opened.push(app)
    return app
  }
}

/** A CSV folder from `boresight simulate`. */
export async function simulated(...flags) {
  const folder = scratchFolder()
  const { status, stderr } = await runCli(['simulate', folder, '--duration', '20', ...flags])
  if (status !== 0) throw new Error(stderr)
  return folder
}

/** Waits until the locator shows this text, and fails with what it does show. */
export const expectText = (locator, text) =>
  expect.poll(() => locator.innerText(), { timeout: 45_000 }).toMatch(text)
