import { existsSync } from 'node:fs'
import { beforeEach, expect, test, vi } from 'vitest'
import { startDesktop } from '../../src/main/desktop/startDesktop.ts'
import { until } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'
import { app, dialog, page, windows } from './fakeElectron.ts'

vi.mock('electron', () => import('./fakeElectron.ts'))

beforeEach(() => {
  vi.stubEnv('BORESIGHT_HOME', scratchFolder())
  vi.spyOn(console, 'error').mockReturnValue()
  vi.spyOn(console, 'log').mockReturnValue()
  app.removeAllListeners()
  process.argv = ['boresight']
})

test('a page that cannot be loaded is shown as an error', async () => {
  page.load.mockImplementationOnce(() => {
    throw new Error('ERR_FAILED')
  })
  await startDesktop()
  expect(dialog.showErrorBox.mock.calls[0][1]).toMatch(/ERR_FAILED[^]*boresight serve/)
  expect(app.exit).toHaveBeenCalledWith(1)
})

test('so is a page that crashes before its first word', async () => {
  await startDesktop()
  windows.at(-1).webContents.emit('render-process-gone', {}, { reason: 'launch-failed' })
  expect(dialog.showErrorBox.mock.calls[0][1]).toContain('launch-failed')
})

test.each([
  [{ verdict: 'Calibration passed' }, 0],
  [{ verdict: 'Calibration failed' }, 1],
  [{ alert: 'The SQLite library cannot be loaded' }, 1],
])('--smoke ends on %j with status %i, and leaves nothing behind', async (seen, status) => {
  process.argv.push('--smoke')
  page.evaluate.mockResolvedValue(seen)
  await startDesktop()
  await until(() => app.exit.mock.calls.length > 0)
  expect(app.exit.mock.calls).toEqual([[status]])
  expect(app.requestSingleInstanceLock).not.toHaveBeenCalled()
  expect(existsSync(app.setPath.mock.calls[0][1])).toBe(false)
})
