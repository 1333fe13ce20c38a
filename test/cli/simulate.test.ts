import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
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

it('hands every flaw to the simulator, in its unit', async () => {
  const folder = scratchFolder()
  const flags =
    '--scene low --one-sided 0.8 --floor-echoes 0.2 --traffic 0.1 --points-swing 0.5 --noise-in-sines --range 20 ' +
    '--doppler-noise 0.02 --azimuth-scale 0.05 --elevation-scale -0.1 --azimuth-per-doppler 2deg --doppler-zero -0.06 ' +
    '--doppler-scale 0.03 --delay-per-point 0.4ms --accel-lag 10ms --accel-scale 0.02 --slip-distance 5cm'
  expect((await run(folder, ...flags.split(' '))).status).toBe(0)
  const { options, rotation, translation, afterSlip } = JSON.parse(contents(folder, 'truth.json'))
  expect(options).toMatchObject({
    scene: 'low',
    imu: { accelLagS: 0.01, accelScaleError: 0.02 },
    radar: {
      oneSided: 0.8,
      floorEchoes: 0.2,
      traffic: 0.1,
      pointsSwing: 0.5,
      noiseInSines: true,
      maxRangeM: 20,
      dopplerNoiseMps: 0.02,
      azimuthScaleError: 0.05,
      elevationScaleError: -0.1,
      azimuthPerDopplerDeg: 2,
      dopplerZeroMps: -0.06,
      dopplerScaleError: 0.03,
      delayPerPointS: expect.closeTo(0.0004, 9),
    },
  })
  expect(afterSlip.rotation).toEqual(rotation)
  expect(Math.hypot(...translation.m.map((m, i) => m - afterSlip.translation.m[i]))).toBeCloseTo(0.05, 9)
})

it('writes each of several radars with its truth, and leaves none of an earlier simulation', async () => {
  const folder = scratchFolder()
  await run(folder)
  await run(folder, '--motion', 'yard', '--radars', '2', '--slip-radar', 'front_right')
  const tables = () => readdirSync(folder).filter((name) => name.endsWith('.csv'))
  expect(tables()).toEqual(['imu.csv', 'radar_front_left.csv', 'radar_front_right.csv'])
  const truth = JSON.parse(contents(folder, 'truth.json'))
  expect(truth.rotation).toBeUndefined()
  const events = [...simulate(truth.options).events]
  Object.entries(truth.radars).forEach(([name, { vehicle, afterSlip }], i) => {
    const lastRow = contents(folder, `${name}.csv`).trim().split('\n').at(-1)
    expect(parseFloat(lastRow)).toBeCloseTo(events.findLast(({ radar }) => radar === i).timeS, 6)
    const [, , z, w] = vehicle.radar.xyzw
    expect(2 * Math.atan(z / w)).toBeCloseTo(i ? -Math.PI / 4 : Math.PI / 4, 0)
    expect(vehicle.radar.aheadOfAxle.m).toBeCloseTo(3.4, 9)
    expect(afterSlip !== undefined).toBe(name === 'radar_front_right')
  })

  writeFileSync(join(folder, 'radar_front_left.csv'), 'mine')
  expect((await run(folder)).status).toBe(2)
  await run(folder, '--force')
  expect(tables()).toEqual(['imu.csv', 'radar.csv', 'radar_front_left.csv'])
  expect(contents(folder, 'radar_front_left.csv')).toBe('mine')
})

it.each([
  ['--floor-echoes', '0.2'],
  ['--scene', 'even', '--motion', 'town'],
  ['--lever', '0,0,0', '--radars', '2'],
  ['--slip-radar', 'rear', '--radars', '4'],
  ['--clutter', '30'],
  ['--motion', 'boat'],
  ['--slip-at', '9'],
])('refuses %s %s', async (...flags) => {
  expect(await run(scratchFolder(), ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(flags[0]),
  })
})
