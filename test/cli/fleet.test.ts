import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { runCli, scratchFolder } from '../support/cli.ts'
import { simulatedUnit } from '../support/units.ts'

const [folder, home] = [scratchFolder(), scratchFolder()]
const at = (...parts) => join(folder, ...parts)
const cli = (...args) => runCli(args, { home })
const [good, bent, broken] = [at('SN-1'), at('SN-3'), at('SN-2.bag')]
const nominal = ['--nominal', join(good, 'truth.json')]

beforeAll(async () => {
  await Promise.all([simulatedUnit(good, 30, '2024-05-06'), simulatedUnit(bent, 37, '2024-05-07')])
  writeFileSync(broken, '')
})

test('a passing result outside a limit ends with 5, and without a limit with 0', async () => {
  const limited = await cli('calibrate', bent, ...nominal, '--limit-rotation', '2,5°', '--json')
  const { verdict, acceptance, source } = JSON.parse(limited.stdout)
  expect([limited.status, verdict, acceptance.within, acceptance.rotation.within]).toEqual([
    5,
    'pass',
    false,
    [true, true, false],
  ])
  expect(Math.abs(acceptance.rotation.differenceDeg[2] - 7)).toBeLessThan(1)
  expect(source.recordedAt).toMatch(/^2024-05-07T12:00/)
  expect(limited.stderr).toContain('Read as: --limit-rotation 2.5°')

  const free = await cli('calibrate', bent, ...nominal, '--tol-translation', '3', '--radar-config', 'x.cfg')
  expect(free).toMatchObject({ status: 0, stdout: expect.stringMatching(/loose-tolerance[^]*NO LIMITS SET/) })
  expect(free.stderr).toMatch(/--tol-translation: 3 m is so wide[^]*--radar-config has no effect/)
  expect(await cli('calibrate', good, '--limit-translation', '1cm', '--file-radar', 'a')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--file-radar has no effect[^]*needs a nominal mount/),
  })
})

test("many recordings get a line and a file each, with their model's settings; a bad one stops nothing", async () => {
  await cli('fleet', 'set', 'Rover', ...nominal, '--limit-rotation', '3', '--tol-translation', '4cm')
  mkdirSync(at('out'))
  const flags = ['--model', 'Rover', '--serial-from-name', '--operator', 'Shift B', '--out', at('out')]
  const { status, stdout } = await cli('calibrate', good, broken, bent, ...flags)
  expect(status).toBe(1)
  expect(stdout).toMatch(
    /^.*SN-1: PASS.*within limits.*\n.*SN-2.bag: ERROR.*empty.*\n.*SN-3: PASS.*OUTSIDE LIMITS.*\n$/,
  )
  const files = readdirSync(at('out'))
  expect(files).toEqual(['Rover-SN-1-2024-05-06-calibration.yaml', 'Rover-SN-3-2024-05-07-calibration.yaml'])
  expect(readFileSync(at('out', files[1]), 'utf8')).toMatch(
    /Serial number: SN-3[^]*Shift B[^]*Outside limits[^]*translationM: 0.04/,
  )
  expect((await cli('fleet', 'Rover')).stdout).toMatch(
    /SN-1 +Passed, within limits +2024-05-06.*\nSN-3 +Outside limits/,
  )
})

test('a new serial number takes after its rig, also in how its recording is read', async () => {
  const odd = at('odd')
  cpSync(bent, odd, { recursive: true })
  writeFileSync(
    join(odd, 'radar.csv'),
    readFileSync(join(bent, 'radar.csv'), 'utf8').replace('doppler', 'quux'),
  )
  const run = (...flags) => cli('calibrate', odd, '--rig', 'Cart', '--json', ...flags)
  await run('--serial', '1', '--radar-fields', 'doppler=quux', ...nominal, '--limit-rotation', '3')
  expect(await run('--serial', '2')).toMatchObject({
    status: 5,
    stderr: expect.stringMatching(/layout remembered[^]*Stored settings of rig Cart 1/),
  })
})

test("verify writes a report, with a stored rig's settings; flags hold for that run only", async () => {
  const rig = ['--rig', 'Rover', '--serial', 'SN-1', '--tol-rotation', '2.2']
  const { status, stdout } = await cli(
    'verify',
    bent,
    '--against',
    '1',
    ...rig,
    '--json',
    '--out',
    at('check.html'),
  )
  expect([status, JSON.parse(stdout).result.tolerances]).toMatchObject([
    4,
    { rotationDeg: 2.2, translationM: 0.04 },
  ])
  expect(readFileSync(at('check.html'), 'utf8')).toMatch(/Rover · SN-1.*2024-05-07.*Moved\..*Verified by/s)
  expect(JSON.parse((await cli('sessions', 'rigs', '--json')).stdout)[0].tolerances.rotationDeg).toBe(2)
})
