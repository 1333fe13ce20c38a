import { launchBrowser, openPage, serveApp } from '../../support/browser.ts'

const WATCH_MS = 10_000

/** For each update of a practice run: the milliseconds from its samples' arrival to the frame that shows them. */
export async function delaysToScreen(home: string): Promise<number[]> {
  const app = await serveApp(home)
  const browser = await launchBrowser().catch((error) => app.stop().then(() => Promise.reject(error)))
  try {
    const { page } = await openPage(browser, app.url)
    await page.getByRole('button', { name: 'Start practice run' }).click()
    await page.getByRole('button', { name: 'Start moving' }).click()
    return await page.locator('[data-arrived-at-ms]').evaluate(
      (element: HTMLElement, watchMs: number) =>
        new Promise<number[]>((done) => {
          const delays: number[] = []
          new MutationObserver(() => {
            const arrivedAtMs = Number(element.dataset.arrivedAtMs)
            requestAnimationFrame(() => delays.push(Date.now() - arrivedAtMs))
          }).observe(element, { attributeFilter: ['data-arrived-at-ms'] })
          setTimeout(() => done(delays), watchMs)
        }),
      WATCH_MS,
    )
  } finally {
    await browser.close()
    await app.stop()
  }
}
