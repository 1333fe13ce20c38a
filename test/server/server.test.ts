import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { startServer } from '../../src/main/server/startServer.ts'
import { MAX_MESSAGE_BYTES, UPLOAD_CHUNK_BYTES } from '../../src/shared/messages.ts'
import { connect, RIG, serve } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'

const folder = scratchFolder()
const pageFolder = join(folder, 'page')
let server, app, address

beforeAll(async () => {
  mkdirSync(join(pageFolder, 'assets'), { recursive: true })
  writeFileSync(join(pageFolder, 'index.html'), 'the page')
  writeFileSync(join(pageFolder, 'assets', 'app.js'), 'the script')
  writeFileSync(join(folder, 'outside.js'), 'not of the page')
  server = await startServer({ home: scratchFolder(), port: 0, pageFolder })
  address = new URL(server.url)
  app = await connect(server.url)
})
afterAll(() => server.close())

/** The path goes out as it is written, which `fetch` would not do. */
async function statusOf(path, headers = {}) {
  const [response] = await once(
    get({ host: address.hostname, port: address.port, path, headers }),
    'response',
  )
  return response.resume().statusCode
}

describe('the page', () => {
  test('is on loopback, behind a token that is new with every start, under a strict policy', async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/)
    const response = await fetch(server.url.slice(0, -1))
    expect([response.url, await response.text()]).toEqual([server.url, 'the page'])
    expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/)
    expect(response.headers.get('content-security-policy')).not.toContain('unsafe')
    const other = await startServer({ home: scratchFolder(), port: 0 })
    expect(new URL(other.url).pathname).not.toBe(address.pathname)
    await other.close()
  })

  test('is refused without the token, under a foreign name, and to another origin', async () => {
    const { pathname } = address
    expect(await statusOf(`${pathname}assets/app.js`)).toBe(200)
    expect(await statusOf(pathname, { host: 'localhost:9000' })).toBe(200)
    for (const path of ['/', '/assets/app.js', `/${'0'.repeat(32)}/`]) expect(await statusOf(path)).toBe(403)
    expect(await statusOf(pathname, { host: `localhost.invalid:${address.port}` })).toBe(403)
    expect(await statusOf(pathname, { origin: 'http://other.invalid' })).toBe(403)
    expect((await fetch(server.url, { method: 'POST' })).status).toBe(405)
  })

  test.each(['../outside.js', '%2e%2e/outside.js', 'assets/../../outside.js', 'download/../outside.js'])(
    'has no way out of its folder: %s',
    async (path) => expect(await statusOf(address.pathname + path)).toBe(404),
  )

  test('names a port that is taken', async () => {
    await expect(startServer({ home: scratchFolder(), port: server.port })).rejects.toThrow(/in use.*--port/)
  })
})

describe('the socket', () => {
  test("needs the token and the page's own origin", async () => {
    const refusal = (url, origin) => once(new WebSocket(new URL('bridge', url), { origin }), 'open')
    await expect(refusal(address.origin, address.origin)).rejects.toThrow('403')
    for (const origin of [undefined, 'null', 'http://other.invalid', 'http://127.0.0.1:1']) {
      await expect(refusal(server.url, origin)).rejects.toThrow('403')
    }
  })

  test.each([
    [1009, 'x'.repeat(MAX_MESSAGE_BYTES + 1)],
    [1008, 'not JSON'],
    [1008, '{"type":"call"}'],
  ])(
    'closes with %i on a message that is too large or malformed, and others go on',
    async (code, message) => {
      const { socket } = await connect(server.url)
      socket.send(message)
      expect((await once(socket, 'close'))[0]).toBe(code)
      expect(await app.call('app.info')).toMatchObject({ door: 'served', storageProblem: null })
    },
  )

  test.each([
    [/no request/, 'constructor', {}],
    [/no request/, 'files.choose', { purpose: 'other' }],
    [/expected number/, 'session.get', { id: '1 OR 1' }],
    [/Unrecognized key/, 'export.save', { id: 1, format: 'rio', path: 'elsewhere' }],
    [/Give the rig a name/, 'rig.save', { ...RIG, name: ' ' }],
    [/length 1/, 'rig.save', { ...RIG, nominal: { xyzw: [0, 0, 0, 0] } }],
  ])('checks every request: %s', async (message, method, args) => {
    await expect(app.call(method, args)).rejects.toMatchObject({
      kind: 'usage',
      message: expect.stringMatching(message),
    })
  })
})

describe('files', () => {
  test('the picker lists folders first', async () => {
    const { entries } = await app.call('files.list', { folder })
    expect(entries).toMatchObject([
      { name: 'page', isFolder: true },
      { name: 'outside.js', bytes: 15 },
    ])
    await expect(app.call('files.list', { folder: join(folder, 'none') })).rejects.toThrow(
      /no such file or folder/,
    )
  })

  test('an upload arrives whole in chunks, and stays within its folder and its stated size', async () => {
    const bytes = Buffer.alloc(2.5 * UPLOAD_CHUNK_BYTES, 'abcdefg')
    const files = [
      { name: 'run 1/é.bag', data: new Blob([bytes]) },
      { name: 'empty', data: new Blob([]) },
    ]
    const { folder, paths } = await app.client.upload(files)
    expect(paths).toEqual([join(folder, 'run 1', 'é.bag'), join(folder, 'empty')])
    expect(readFileSync(paths[0]).equals(bytes)).toBe(true)

    await expect(app.client.upload([{ name: '../x', data: new Blob(['x']) }])).rejects.toThrow(
      /cannot be used/,
    )
    const { uploadId } = await app.call('upload.begin', { totalBytes: 1 })
    await expect(
      app.call('upload.append', { uploadId, name: 'x', offset: 0, base64: 'AAAA' }),
    ).rejects.toThrow(/went wrong/)
    await expect(app.call('upload.begin', { totalBytes: 2 ** 52 })).rejects.toThrow(/no room/)
  })

  test('uploads go with the server', async () => {
    const other = await startServer({ home: scratchFolder(), port: 0 })
    const { paths } = await (await connect(other.url)).client.upload([{ name: 'x', data: new Blob(['x']) }])
    expect(existsSync(paths[0])).toBe(true)
    await other.close()
    expect(existsSync(paths[0])).toBe(false)
  })

  test('those of a server that was killed go with the next', async () => {
    const upload = async ({ url }) =>
      (await (await connect(url)).client.upload([{ name: 'x', data: new Blob(['x']) }])).folder
    const killed = await serve()
    const left = await upload(killed)
    killed.child.kill('SIGKILL')
    await killed.ended
    expect(existsSync(left)).toBe(true)
    await upload(await serve())
    expect(existsSync(left)).toBe(false)
  })
})

test('with a damaged database the app still starts, and says what is wrong', async () => {
  const home = scratchFolder()
  writeFileSync(join(home, 'sessions.db'), 'not a database '.repeat(100))
  const other = await startServer({ home, port: 0 })
  const { call } = await connect(other.url)
  expect((await call('app.info')).storageProblem).toMatch(/damaged/)
  await expect(call('run.start', { rig: RIG, source: { kind: 'practice' } })).rejects.toThrow(/damaged/)
  await other.close()
})
