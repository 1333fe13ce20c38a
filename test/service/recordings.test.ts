import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { zstdCompressSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { db3Bytes } from '../sources/support/containers.ts'
import { cloudTopic, imuTopic } from '../sources/support/messages.ts'
import { rigData } from '../sources/support/rig.ts'
import { connect, serve } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'

test('opening a packed recording shows progress, and cancelling it leaves no working copy', async () => {
  const [path, TMPDIR] = [join(scratchFolder(), 'run.db3.zstd'), scratchFolder()]
  const { imu, scans } = rigData()
  const bytes = db3Bytes([imuTopic(imu, { ros2: true }), cloudTopic(scans, { ros2: true })])
  writeFileSync(path, zstdCompressSync(Buffer.concat([bytes, Buffer.alloc(64 << 20)])))
  const { call } = await connect((await serve({ env: { TMPDIR } })).url)

  const cancel = new AbortController()
  const labels = []
  const onProgress = ({ label }) => labels.push(label) && cancel.abort()
  const cancelled = call('recording.inspect', { request: { path } }, { signal: cancel.signal, onProgress })
  await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' })
  expect(labels[0]).toBe('Opening')
  expect((await call('recording.survey', { request: { path } })).survey.radar.needs).toBe('nothing')
  await expect.poll(() => readdirSync(TMPDIR), { timeout: 20_000 }).toEqual([])
})
