import { spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { zstdCompressSync } from 'node:zlib'
import { Bag } from '@foxglove/rosbag'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import { openSqlite } from '../../src/main/sqlite.ts'
import { makeTempFolder } from '../../src/main/tempFolders.ts'
import { bagBytes, db3Bytes, fillDb3, mcapBytes, metadataYaml } from './support/containers.ts'
import { cloudTopic, DELAY_S, imuMessage, imuTopic, RULE } from './support/messages.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal } from './support/recordings.ts'
import { rigData } from './support/rig.ts'

const { imu, scans } = rigData()
const ros1 = [imuTopic(imu), cloudTopic(scans)]
const ros2 = [imuTopic(imu, { ros2: true }), cloudTopic(scans, { ros2: true })]
/** A part of a split recording; the topics' ids differ from part to part. */
const part = (topics, i, count) =>
  (i % 2 ? topics.toReversed() : topics).map((one) => ({
    ...one,
    messages: one.messages.filter((_, k) => Math.floor((k * count) / one.messages.length) === i),
  }))
const split = (count, name, bytes) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [name(i), bytes(i)]))

const NO_INDEX = {
  useMessageIndex: false,
  useChunkIndex: false,
  useStatistics: false,
  useSummaryOffsets: false,
  repeatSchemas: false,
  repeatChannels: false,
}

afterEach(() => vi.unstubAllEnvs())

describe('whole recordings', () => {
  it("are written by these tests in a way that another's reader accepts", async () => {
    const bytes = bagBytes(ros1)
    const bag = new Bag({
      size: () => bytes.length,
      read: async (at, length) => Uint8Array.from(bytes.subarray(at, at + length)),
    })
    await bag.open()
    expect(await Array.fromAsync(bag.messageIterator())).toHaveLength(imu.length + scans.length)
  })

  it.each([
    ['a ROS 1 bag', () => fileWith(bagBytes(ros1))],
    ['a bag with lz4', () => fileWith(bagBytes(ros1, { compression: 'lz4' }))],
    [
      'a split bag',
      () =>
        folderWith(
          split(
            2,
            (i) => `run_${i}.bag`,
            (i) => bagBytes(part(ros1, i, 2)),
          ),
        ),
    ],
    ['MCAP', async () => fileWith(await mcapBytes(ros2))],
    ['MCAP of ROS 1', async () => fileWith(await mcapBytes(ros1))],
    ['MCAP with zstd', async () => fileWith(await mcapBytes(ros2, { compression: 'zstd' }))],
    ['MCAP with lz4', async () => fileWith(await mcapBytes(ros2, { compression: 'lz4' }))],
    ['MCAP with no index', async () => fileWith(await mcapBytes(ros2, { ...NO_INDEX, compression: 'zstd' }))],
    ['MCAP with no chunks', async () => fileWith(await mcapBytes(ros2, { ...NO_INDEX, useChunks: false }))],
    ['a .db3 without definitions', () => fileWith(db3Bytes(ros2))],
    ['a .db3 with definitions', () => fileWith(db3Bytes(ros2, { definitions: true }))],
    ['a .db3 with packed messages', () => fileWith(db3Bytes(ros2, { packMessages: true }))],
    ['a folder without metadata', () => folderWith({ 'r_0.db3': db3Bytes(ros2) })],
    [
      'a folder with damaged metadata',
      () => folderWith({ 'r_0.db3': db3Bytes(ros2), 'metadata.yaml': '{[' }),
    ],
    [
      'a folder named by its metadata',
      () =>
        join(
          folderWith({ 'r_0.db3': db3Bytes(ros2), 'metadata.yaml': metadataYaml('r/r_0.db3') }),
          'metadata.yaml',
        ),
    ],
    [
      'a folder split in twelve',
      () =>
        folderWith(
          split(
            12,
            (i) => `r_${i}.db3`,
            (i) => db3Bytes(part(ros2, i, 12)),
          ),
        ),
    ],
    [
      'a folder of packed .db3',
      () =>
        folderWith(
          split(
            2,
            (i) => `r_${i}.db3.zstd`,
            (i) => zstdCompressSync(db3Bytes(part(ros2, i, 2))),
          ),
        ),
    ],
    [
      'a folder with packed MCAP',
      async () => folderWith({ 'r_0.mcap.zstd': zstdCompressSync(await mcapBytes(ros2)) }),
    ],
  ])('reads %s', async (_, make) => {
    const read = await readAll(await make())
    expectEvents(read.imu, imu)
    expectEvents(read.scans, scans)
    expect(read.findings).toEqual([])
    expect(read.origin.radar).toMatchObject({
      name: '/radar',
      frameId: 'radar',
      clock: 'header stamps of /radar',
    })
    expect(read.progress).toEqual(read.progress.toSorted((a, b) => a - b))
    expect(read.progress.at(-1)).toBe(1)
  })

  it('reads MCAP with definitions in IDL', async () => {
    const struct = (pack, name, body) =>
      `${RULE}IDL: ${pack}/msg/${name}\nmodule ${pack} { module msg { struct ${name} { ${body} }; }; };`
    const vector = (name) => `geometry_msgs::msg::Vector3 ${name}; double ${name}_covariance[9];`
    const definition = [
      struct(
        'sensor_msgs',
        'Imu',
        `std_msgs::msg::Header header; double orientation[4]; double orientation_covariance[9]; ${vector('angular_velocity')} ${vector('linear_acceleration')}`,
      ),
      struct('std_msgs', 'Header', 'builtin_interfaces::msg::Time stamp; string frame_id;'),
      struct('builtin_interfaces', 'Time', 'int32 sec; uint32 nanosec;'),
      struct('geometry_msgs', 'Vector3', 'double x; double y; double z;'),
    ].join('')
    expectEvents(
      (await look(fileWith(await mcapBytes([{ ...ros2[0], definition, definitionEncoding: 'ros2idl' }]))))
        .imu,
      imu,
    )
  })

  it('reads MCAP with messages in JSON', async () => {
    const messages = imu.map((sample) => ({
      receiveS: sample.timeS + DELAY_S,
      bytes: Buffer.from(JSON.stringify(imuMessage(sample))),
    }))
    expectEvents(
      (await look(fileWith(await mcapBytes([{ ...ros2[0], encoding: 'json', messages }])))).imu,
      imu,
    )
  })

  it('reads the rows that a crash left in a write-ahead log, and changes nothing in the folder', async () => {
    const live = join(folderWith(), 'r_0.db3')
    const database = openSqlite(live)
    database.pragma('journal_mode = WAL')
    fillDb3(database, ros2)
    const files = { 'r_0.db3': readFileSync(live), 'r_0.db3-wal': readFileSync(`${live}-wal`) }
    database.close()
    for (const folder of [folderWith(files), join(live, '..')]) {
      const contents = () =>
        readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')])
      const before = contents()
      expectEvents((await readAll(folder)).imu, imu)
      expect(contents()).toEqual(before)
    }
  })

  it('leaves no working copy behind, whether read, cancelled or never started', async () => {
    const path = fileWith(zstdCompressSync(db3Bytes(ros2)))
    const scratch = mkdtempSync(join(folderWith(), 'tmp'))
    vi.stubEnv('TMPDIR', scratch)
    const source = await openRecording({ path })
    expect(readdirSync(scratch)).toEqual([])
    const abort = new AbortController()
    for await (const { events } of source.read(abort.signal)) {
      expect([events.length, readdirSync(scratch).length]).toEqual([0, 1])
      abort.abort()
    }
    await readAll(path)
    expect(readdirSync(scratch)).toEqual([])
  })

  it('sweeps away the working copy of a process that was killed, and no other', async () => {
    const scratch = folderWith({ 'boresight-notes/keep.txt': '' })
    vi.stubEnv('TMPDIR', scratch)
    const own = basename(makeTempFolder('copy'))
    const script = `
      import { openRecording } from '${new URL('../../src/main/sources/openRecording.ts', import.meta.url)}'
      await openRecording({ path: process.argv[1] }, { onProgress: () => process.kill(process.pid, 'SIGKILL') })`
    const packed = fileWith(zstdCompressSync(db3Bytes(ros2)))
    spawnSync(process.execPath, ['--input-type=module', '-e', script, packed])
    expect(readdirSync(scratch)).toHaveLength(3)
    await openRecording({ path: fileWith(bagBytes(ros1)) })
    expect(readdirSync(scratch).sort()).toEqual([own, 'boresight-notes'])
  })
})

describe.each([
  ['a packed .db3', () => fileWith(zstdCompressSync(db3Bytes(ros2)))],
  ['a .db3 with a journal', () => folderWith({ 'r_0.db3': db3Bytes(ros2), 'r_0.db3-journal': '' })],
  ['MCAP with no index', async () => fileWith(await mcapBytes(ros2, NO_INDEX))],
  [
    'MCAP with no chunks',
    async () => {
      const long = rigData({ seconds: 12 })
      const topics = [imuTopic(long.imu, { ros2: true }), ros2[1]]
      return fileWith(await mcapBytes(topics, { ...NO_INDEX, useChunks: false }))
    },
  ],
])('opening %s', (_, make) => {
  it('shows progress', async () => {
    const shares = []
    await openRecording({ path: await make() }, { onProgress: ({ fraction }) => shares.push(fraction) })
    expect(shares).toEqual(shares.toSorted((a, b) => a - b))
    expect([shares[0] < 0.9, shares.at(-1)]).toEqual([true, 1])
  })

  it('can be cancelled, and leaves nothing behind', async () => {
    const [path, scratch] = [await make(), folderWith()]
    vi.stubEnv('TMPDIR', scratch)
    const abort = new AbortController()
    const onProgress = vi.fn(() => abort.abort())
    await expect(openRecording({ path }, { onProgress, signal: abort.signal })).rejects.toMatchObject({
      name: 'AbortError',
    })
    expect([onProgress.mock.calls.length, readdirSync(scratch)]).toEqual([1, []])
  })
})

describe('interrupted and damaged recordings', () => {
  const cut = (bytes) => bytes.subarray(0, Math.floor(bytes.length * 0.7))

  it.each([
    ['a bag that was never closed', 1, () => bagBytes(ros1, { active: true })],
    ['the same with lz4', 0.8, () => bagBytes(ros1, { active: true, compression: 'lz4' })],
    ['a bag without its last byte', 1, () => bagBytes(ros1).subarray(0, -1)],
    ['a cut bag', 0.6, () => cut(bagBytes(ros1))],
    ['a cut MCAP', 0.6, async () => cut(await mcapBytes(ros2))],
    ['a cut MCAP with zstd', 0.5, async () => cut(await mcapBytes(ros2, { compression: 'zstd' }))],
    ['a cut MCAP with no chunks', 0.6, async () => cut(await mcapBytes(ros2, { useChunks: false }))],
    ['a cut .db3', 0.5, () => cut(db3Bytes(ros2))],
  ])('uses what there is of %s, and says so', async (_, share, make) => {
    const read = await readAll(fileWith(await make()))
    expect(read.imu.length).toBeGreaterThanOrEqual(share * imu.length)
    expectEvents(read.imu, imu.slice(0, read.imu.length))
    expectEvents(read.scans, scans.slice(0, read.scans.length))
    expect(read.findings).toMatchObject([{ code: 'cut-off', severity: 'warning' }])
  })

  it.each([
    [
      'an lz4 frame',
      () => bagBytes(ros1, { compression: 'lz4' }),
      (bytes) => bytes.indexOf('\x04\x22\x4d\x18', 30_000, 'latin1') + 8,
    ],
    ["a chunk's checksum", () => mcapBytes(ros2), (bytes) => bytes.indexOf('imu', 40_000) + 130],
  ])('steps over a chunk when %s shows damage', async (_, make, place) => {
    const bytes = await make()
    bytes[place(bytes)] ^= 0x55
    const read = await readAll(fileWith(bytes))
    expect(read.codes).toEqual(['damaged-chunks'])
    expect(imu.length - read.imu.length).toBeLessThanOrEqual(40)
    expectEvents(read.imu.slice(-50), imu.slice(-50))
  })

  it('reports the parts of a split recording that are missing or empty', async () => {
    const names = ['r_0.db3', 'r_1.db3', 'r_2.db3']
    const read = await readAll(
      folderWith({ 'r_0.db3': db3Bytes(ros2), 'r_1.db3': '', 'metadata.yaml': metadataYaml(...names) }),
    )
    expect(read.findings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/lacks r_2/),
      expect.stringMatching(/r_1.db3 is empty/),
    ])
  })

  it('does not join recordings that merely share a folder', async () => {
    expect(
      await refusal(readAll(folderWith({ 'run_1.bag': bagBytes(ros1), 'run_2.bag': bagBytes(ros1) }))),
    ).toMatch(/several recordings/)
  })

  it.each([
    ['an empty file', '', /is empty/],
    ['a few bytes of a bag', '#ROSB', /cut off/],
    ['a bag cut in its header', bagBytes(ros1).subarray(0, 2000), /cut off/],
    ['an old bag', '#ROSBAG V1.2\n', /rosbag fix/],
    ['a spreadsheet', 'PK\x03\x04....', /save the sheet as CSV/],
    ['an LFS pointer', 'version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
    ['a picture', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /not a kind of recording/],
    ['a letter', 'Dear reader,\nthere is nothing here.\n', /no rows of numbers/],
    ['packed text', zstdCompressSync('t,x\n'), /unpack it first/],
    [
      'another database',
      openSqlite(':memory:').exec('CREATE TABLE other(x)').serialize(),
      /no rosbag2 recording/,
    ],
    ['a bag with no radar', bagBytes([ros1[0]]), /no radar data.*\/imu \(sensor_msgs\/Imu\).*--radar FILE/],
  ])('explains %s', async (_, content, message) => {
    expect(await refusal(readAll(fileWith(content)))).toMatch(message)
  })

  it('explains a missing path, an empty folder and no path at all', async () => {
    expect(await refusal(readAll(join(folderWith(), 'absent.bag')))).toMatch(/absent.bag: no such file/)
    expect(await refusal(readAll(folderWith()))).toMatch(/It is empty/)
    await expect(openRecording({})).rejects.toMatchObject({ kind: 'usage' })
  })
})
