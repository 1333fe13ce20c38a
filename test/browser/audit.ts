import { join } from 'node:path'
import axe from 'axe-core'
import { expect } from 'vitest'

/** Runs in the page: text that is cut off without an ellipsis, and anything that scrolls sideways. */
function findClipping() {
  const faults = []
  const root = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document.body
  const name = (element) => `${element.tagName}.${element.className}: ${element.textContent.slice(0, 40)}`
  for (const element of [root, ...root.querySelectorAll('*')]) {
    if (!(element instanceof HTMLElement) || !element.checkVisibility()) continue
    if (element.closest('.unseen, [role=img], pre, input, select, textarea, .truncate')) continue
    const { left, right } = element.getBoundingClientRect()
    const { overflowY, display } = getComputedStyle(element)
    const isBlock = display !== 'inline'
    if (left < -1 || right > innerWidth + 1) faults.push(`off the window: ${name(element)}`)
    else if (isBlock && element.scrollWidth > element.clientWidth + 1 && element.textContent)
      faults.push(`too wide: ${name(element)}`)
    else if (overflowY === 'hidden' && element.scrollHeight > element.clientHeight + 1)
      faults.push(`cut off: ${name(element)}`)
  }
  // What is read from a distance cannot be scrolled. On a phone, the instruments lie below the instruction.
  const filling = innerWidth < 640 ? [] : root.querySelectorAll('.fills > .scroller')
  for (const element of [document.documentElement, ...filling]) {
    if (element.scrollHeight > element.clientHeight + 1) faults.push(`scrolls: ${name(element)}`)
  }
  if (root.getBoundingClientRect().bottom > innerHeight + 1) faults.push(`too tall: ${name(root)}`)
  return faults
}

/** Nothing is clipped, and axe finds nothing in either theme. With BORESIGHT_SCREENS it saves both pictures there. */
export async function audit(page, name) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  for (const [colorScheme, options] of [
    ['dark', { runOnly: ['color-contrast', 'link-in-text-block'] }],
    ['light', {}],
  ]) {
    await page.emulateMedia({ colorScheme })
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor()
    const violations = await page.evaluate(async (chosen) => {
      const found = await window.axe.run({ ...chosen, iframes: false, resultTypes: ['violations'] })
      return found.violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`),
      )
    }, options)
    const folder = process.env.BORESIGHT_SCREENS
    if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`) })
    expect.soft(violations, `${name}, ${colorScheme}`).toEqual([])
  }
  expect.soft(await page.evaluate(findClipping), name).toEqual([])
}
