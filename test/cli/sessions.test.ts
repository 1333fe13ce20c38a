import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { runCli, scratchFolder } from '../support/cli.ts'

const [folder, home] = [scratchFolder(), scratchFolder()]
const recording = join(folder, 'walk')
const cli = (...args) => runCli(args, { home })
const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout)
let saved

beforeAll(async () => {
  await cli('simulate', recording, '--duration', '15')
  saved = await cli(
    'calibrate',
    recording,
    '--json',
    '--rig',
    'Café rig',
    '--notes',
    "100 % '; DROP TABLE rigs; \x1b[2J",
  )
  await cli('sessions', 'rerun', '1', '--tol-rotation', '0.01')
})

test('a saved run, made in a worker with its history, has the very result of an unsaved one', async () => {
  expect(saved).toMatchObject({ status: 0, stderr: expect.stringContaining('Saved as session 1') })
  expect(saved.stdout).toBe((await cli('calibrate', recording, '--json')).stdout)
})

test('lists and searches, with notes kept as text', async () => {
  const { stdout } = await cli('sessions')
  expect(stdout).toMatch(/2 .*Café rig .*incomplete.*\n.*1 .*pass/)
  expect(stdout).toContain('DROP TABLE')
  expect(stdout).not.toContain('\x1b')
  expect((await json('sessions', 'CAFE', 'pass')).map(({ id }) => id)).toEqual([1])
  expect(await json('sessions', 'search', 'c%g')).toEqual([])
})

test('a re-run keeps the samples and the original, and can be compared with it', async () => {
  const rerun = await json('sessions', 'show', 'last')
  expect(rerun).toMatchObject({ id: 2, rerunOf: 1, result: { tolerances: { rotationDeg: 0.01 } } })
  expect(rerun.result.data.imuSamples).toBe(3000)
  expect((await json('sessions', 'compare', '1', '2')).comparison.change.angleDeg).toBeLessThan(0.1)
  expect((await cli('sessions', 'drift', 'Café rig')).stdout).toMatch(/2 .* 0\.00 deg/)
})

test('export needs --yes for a result that did not pass, and marks it', async () => {
  expect((await cli('export', '1', '--format', 'urdf', '--radar-frame', 'front')).stdout).toContain('"front"')
  expect(await cli('export', '2')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('--yes'),
  })
  const out = join(folder, 'report.html')
  await cli('export', '2', '--yes', '--format', 'report', '--out', out)
  expect(readFileSync(out, 'utf8')).toMatch(/did not pass/i)
  expect(await cli('export', '9')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no session 9'),
  })
})

test('a session travels as a file, and is deleted only on confirmation', async () => {
  const file = join(folder, 'one.boresight')
  const before = await cli('export', '1')
  await cli('sessions', 'export', '1', file)
  expect(await cli('sessions', 'delete', '1')).toMatchObject({ status: 2 })
  expect((await cli('sessions', 'import', file)).stdout).toContain('here already')
  expect(await cli('sessions', 'delete', '1', '--yes')).toMatchObject({ status: 0 })
  expect((await cli('sessions', 'import', file)).stdout).toContain('session 3')
  expect((await cli('export', '3')).stdout).toBe(before.stdout)
})
