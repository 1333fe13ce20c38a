import { expect, test, vi } from 'vitest'
import { passSignalsTo } from '../../bin/signals.js'
import { openSqlite } from '../../src/main/sqlite.ts'
import { connect, serve, until } from '../support/app.ts'
import { runCli } from '../support/cli.ts'

/** The launcher alone believes that it runs on Node 20; a database opens only if it hands over. */
const pretence = "Object.defineProperty(process.versions, 'napi', { value: '9' })"
const node = [process.execPath, '--import', `data:text/javascript,${pretence}`]

test('on an old Node it hands over, and passes the output and the exit status on', async () => {
  expect(await runCli(['sessions', '--json'], { node })).toMatchObject({ status: 0, stdout: '[]\n' })
  expect(await runCli(['--no-such-flag'], { node })).toMatchObject({ status: 2 })
})

test('a signal reaches the command, which ends in good order', async () => {
  const { child, ended } = await serve({ node })
  child.kill('SIGINT')
  expect(await ended).toMatchObject({ status: 0, signal: null })
})

test('killing the launcher leaves nothing running', async () => {
  const { child, url } = await serve({ node })
  const { socket } = await connect(url)
  child.kill('SIGKILL')
  await until(() => socket.readyState === socket.CLOSED)
  await expect(fetch(url)).rejects.toThrow()
})

test('with nothing to hand over to, opening a database is a message and not a crash', () => {
  const versions = vi
    .spyOn(process, 'versions', 'get')
    .mockReturnValue({ ...process.versions, napi: '9', node: '20.20.2' })
  expect(() => openSqlite(':memory:')).toThrow(/need Node 22\.14 or later, and this is Node 20\.20\.2/)
  versions.mockRestore()
})

test.each([
  ['linux', [['SIGINT']]],
  ['win32', []],
])('on %s, the launcher outlives Ctrl-C and passes on %j', (platform, calls) => {
  const child = { kill: vi.fn() }
  const release = passSignalsTo(child, platform)
  process.listeners('SIGINT').at(-1)('SIGINT')
  release()
  expect(child.kill.mock.calls).toEqual(calls)
})

test('on a Linux that is too old for SQLite, it says so and gives a way out', async () => {
  const words = 'libc.so.6: version GLIBC_2.33 not found'
  const oldLinux = `process.dlopen = () => { throw Object.assign(new Error('${words}'), { code: 'ERR_DLOPEN_FAILED' }) }`
  const options = { node: [process.execPath, '--import', `data:text/javascript,${oldLinux}`] }
  const { status, stderr } = await runCli(['sessions'], options)
  expect(status).toBe(1)
  expect(stderr).toMatch(/^boresight: Sessions and .*glibc 2\.34.*node-gyp rebuild.*without --save/)
  const serial = await runCli(['calibrate', '--radar-link', 'ti:none', '--imu-link', 'csv:neither'], options)
  expect(serial.stderr).toContain('The library for serial ports cannot be loaded')
})
