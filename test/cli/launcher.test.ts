import { expect, test, vi } from 'vitest'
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
