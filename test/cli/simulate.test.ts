import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { runCli, scratchFolder } from '../support/cli.ts'

const run = (folder: string, ...flags: string[]) => runCli(['simulate', folder, '--duration', '2', ...flags])
const contents = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8')

it("writes the simulator's events as plain CSV, with the truth", async () => {
  const folder = join(scratchFolder(), 'new', 'run')
  const { status } = await run(
    folder,
    '--seed',
    '4',
    '--rpy',
    '0,0,180',
    '--lever',
    '-0.1,0,0.2',
    '--offset',
    '-0.3',
  )
  expect(status).toBe(0)
  const truth = JSON.parse(contents(folder, 'truth.json'))
  expect(truth).toMatchObject({
    simulated: true,
    translation: { m: [-0.1, 0, 0.2] },
    timeOffset: { s: -0.3 },
  })
  expect(truth.rotation.xyzw[2]).toBeCloseTo(1, 9)

  const events = [...simulate(truth.options).events]
  const sample = events.findLast((event) => event.kind === 'imu')!
  const scan = events.findLast((event) => event.kind === 'scan')!
  const tables = [
    ['imu.csv', 't,wx,wy,wz,ax,ay,az', [sample.timeS, ...sample.gyroRadS, ...sample.accelMps2]],
    ['radar.csv', 't,x,y,z,doppler,snr', [scan.timeS, ...scan.points.slice(-5)]],
  ] as const
  for (const [name, header, last] of tables) {
    const lines = contents(folder, name).trim().split('\n')
    expect(lines[0]).toBe(header)
    expect(lines.at(-1)!.split(',').map(Number)).toEqual(last.map((value) => expect.closeTo(value, 4)))
  }
})

it("replaces its own files, but a user's only with --force", async () => {
  const folder = scratchFolder()
  await run(folder)
  const first = contents(folder, 'radar.csv')
  expect((await run(folder)).status).toBe(0)
  expect(contents(folder, 'radar.csv')).toBe(first)

  writeFileSync(join(folder, 'imu.csv'), 'mine')
  expect(await run(folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') })
  expect(contents(folder, 'imu.csv')).toBe('mine')
  expect((await run(folder, '--force')).status).toBe(0)
})

it.each([
  ['--clutter', '30'],
  ['--motion', 'boat'],
  ['--slip-at', '9'],
])('refuses %s %s', async (...flags) => {
  expect(await run(scratchFolder(), ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(flags[0]),
  })
})
