import { globSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { Command } from 'commander'
import { expect, it } from 'vitest'
import { addRecordingOptions, recordingRequest } from '../../src/main/cli/recordingOptions.ts'

const command = () =>
  addRecordingOptions(
    new Command()
      .option('--json')
      .exitOverride()
      .configureOutput({ writeErr: () => {} }),
  )
const requestFor = (line) =>
  recordingRequest('run', command().parse(line.split(' '), { from: 'user' }).opts())

it("turns the flags into a request, and leaves out the command's own", () => {
  expect(
    requestFor(
      '--json --imu a.csv --imu-rate 200 --radar-fields X=px,doppler=v --radar-fields t=1 --stamps receive',
    ),
  ).toEqual({
    path: 'run',
    imuFile: 'a.csv',
    imuRateHz: 200,
    radarFields: { x: 'px', doppler: 'v', t: '1' },
    stamps: 'receive',
  })
})

it.each([
  '--radar-fields speed=v',
  '--imu-fields wx',
  '--imu-rate 0',
  '--angle-unit grad',
  '--imu-rate 9 --imu-time-unit ms',
])('rejects %s', (line) => {
  expect(() => requestFor(line)).toThrow(/option/)
})

it("has every flag that the readers' messages and manual name", () => {
  const root = resolve(import.meta.dirname, '../..')
  const files = globSync(['src/main/sources/**/*.ts', 'docs/recordings.md'], { cwd: root }).filter(
    (file) => !/\blive\b/.test(file),
  )
  const text = files
    .map((file) => readFileSync(resolve(root, file), 'utf8'))
    .join('\n')
    // Another program's command line.
    .replace(/ros2 topic echo --csv|--full-length/g, '')
    // The command's own, since it does more than read.
    .replaceAll('--each-radar', '')
  const named = ['imu', 'radar'].flatMap((sensor) =>
    text.replace(/--\$\{[\w.]*sensor\}/g, `--${sensor}`).match(/(?<![\w-])--[a-z][a-z-]+/g),
  )
  expect(new Set(named)).toEqual(
    new Set(command().options.flatMap(({ long }) => (long === '--json' ? [] : [long]))),
  )
})
