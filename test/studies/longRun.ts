// Whether the page stays light through 30 minutes of data: npm run study:long-run -- [speed: 1, 4 or 16]
import { join } from 'node:path'
import { writeSimulatedRecording } from '../../src/main/export/simulatedRecording.ts'
import { choose, openRecording, press } from '../browser/user.ts'
import { withApp } from '../support/browser.ts'

const speed = process.argv[2] ?? '16'
const MINUTES = [1, 5, 10, 15, 20, 25, 30]

/** Runs in the page: resolves, once the timer shows this minute, to the number of updates drawn till then. */
const updatesUntil = (minute) =>
  new Promise((done) => {
    let updates = 0
    const observer = new MutationObserver(() => {
      updates++
      if (parseInt(document.querySelector('[role=timer]').textContent) < minute) return
      observer.disconnect()
      done(updates)
    })
    observer.observe(document.body, { subtree: true, attributeFilter: ['data-arrived-at-ms'] })
  })

await withApp(async (page, folder) => {
  const recording = join(folder, 'recording')
  await writeSimulatedRecording(recording, { seed: 1, durationS: 60 * (MINUTES.at(-1) + 1) }, false)
  await openRecording(page, 'Long run', recording, { isFolder: true })
  await press(page, 'Check the data')
  await choose(page, new RegExp(`^${speed}×`))
  await press(page, 'Calibrate')

  const devTools = await page.context().newCDPSession(page)
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const measure = async () => {
    const { metrics } = await devTools.send('Performance.getMetrics')
    return Object.fromEntries(metrics.map(({ name, value }) => [name, value]))
  }

  console.log(
    '| Minute | Updates drawn | CPU for each (ms) | Heap (MB) | DOM nodes | Listeners |\n|---|---|---|---|---|---|',
  )
  let before = await measure()
  for (const minute of MINUTES) {
    const updates = await page.evaluate(updatesUntil, minute)
    const cpuMs = (1000 * ((await measure()).TaskDuration - before.TaskDuration)) / updates
    await devTools.send('HeapProfiler.collectGarbage')
    before = await measure()
    const cells = [
      minute,
      updates,
      cpuMs.toFixed(1),
      (before.JSHeapUsedSize / 1e6).toFixed(1),
      before.Nodes,
      before.JSEventListeners,
    ]
    console.log(`| ${cells.join(' | ')} |`)
  }
})
