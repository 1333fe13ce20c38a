import { setTimeout as sleep } from 'node:timers/promises'
import { UserError } from '../../shared/UserError.ts'

const LOOK_MS = 250
/** The practice run takes about a tenth of this. */
const PATIENCE_S = 300
const BUTTONS = ['Start practice run', 'Start moving']
const PASSED = 'Calibration passed'

interface Seen {
  hasPressed: boolean
  verdict: string
  alert: string
}

/** Runs in the page: presses the button with these words if it is there, and says what is shown. */
const look = (words = '') => `(() => {
  const button = [...document.querySelectorAll('button:enabled')].find((each) => each.textContent.trim() === ${JSON.stringify(words)} && ${words !== ''})
  button?.click()
  const text = (selector) => document.querySelector(selector)?.innerText.trim() ?? ''
  return { hasPressed: Boolean(button), verdict: text('[aria-label=Verdict] :is(h1, h2)'), alert: text('[role=alert]') }
})()`

/**
 * Does a practice run as a user would, which takes the page, its channel, the worker threads and the database.
 * Rejects with what the page showed unless it passes. `evaluate` runs a script in the page.
 */
export async function smokeTest(evaluate: (script: string) => Promise<unknown>): Promise<string> {
  const buttons = [...BUTTONS]
  const endMs = performance.now() + 1000 * PATIENCE_S
  const late = sleep(1000 * PATIENCE_S, { alert: 'The page does not answer.' }, { ref: false })
  while (performance.now() < endMs) {
    const { hasPressed, verdict, alert } = (await Promise.race([evaluate(look(buttons[0])), late])) as Seen
    if (verdict === PASSED) return verdict
    if (verdict || alert) throw new UserError(verdict || alert)
    if (hasPressed) buttons.shift()
    await sleep(LOOK_MS)
  }
  throw new UserError(
    `After ${PATIENCE_S} s, the page had not shown ${buttons[0] ? `"${buttons[0]}"` : 'a verdict'}.`,
  )
}
