import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { changeBetween, mountOf } from '../../src/main/engine/calibration/estimate.ts'
import * as so3 from '../../src/main/engine/lie/so3.ts'
import { fromQuaternion } from '../../src/main/engine/math/rotation.ts'
import { degrees } from '../../src/main/engine/math/units.ts'
import { norm, sub } from '../../src/main/engine/math/vec3.ts'
import { runCli, scratchFolder, startCli } from '../support/cli.ts'
import { REAL_BAG, REAL_BAG_MOUNT } from '../support/realBag.ts'
import { hasTestData } from '../support/testData.ts'

const folder = scratchFolder()
const at = (...parts) => join(folder, ...parts)
const [good, still] = [at('good'), at('still')]
const MOUNT = ['--rpy', '170,-20,65', '--lever', '0.1,-0.05,0.2', '--offset', '-0.03', '--duration', '15']
const angleDeg = (a, b) => degrees(norm(so3.difference(fromQuaternion(a), fromQuaternion(b))))
const json = async (...args) => {
  const { stdout, status } = await runCli([...args, '--json'])
  return { status, value: JSON.parse(stdout) }
}

beforeAll(async () => {
  await runCli(['simulate', good, ...MOUNT])
  await runCli(['simulate', still, '--motion', 'still', '--duration', '4'])
})

describe('calibrate', () => {
  test('finds the mount with no flags, gives the same bytes each time, and stores nothing', async () => {
    const home = at('home')
    const run = (out) => runCli(['calibrate', good, '--json', '--out', at(out)], { home, isAlone: true })
    const [first, second] = [await run('first.yaml'), await run('second.yaml')]
    const result = JSON.parse(first.stdout)
    const truth = JSON.parse(readFileSync(join(good, 'truth.json'), 'utf8'))
    expect([first.status, result.verdict]).toEqual([0, 'pass'])
    expect(angleDeg(result.rotation.xyzw, truth.rotation.xyzw)).toBeLessThan(1)
    expect(norm(sub(result.translation.m, [0.1, -0.05, 0.2]))).toBeLessThan(0.02)
    expect(result.timeOffset.s).toBeCloseTo(-0.03, 2)
    expect(result.source).toMatchObject({ location: good, format: 'csv', simulated: true })
    expect(second.stdout).toBe(first.stdout)
    expect(readFileSync(at('second.yaml'))).toEqual(readFileSync(at('first.yaml')))
    expect(parse(readFileSync(at('first.yaml'), 'utf8')).verdict).toBe('pass')
    expect(existsSync(home)).toBe(false)
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test('a tighter tolerance leaves it incomplete, and the summary is still printed', async () => {
    const { status, stdout } = await runCli([
      'calibrate',
      good,
      '--tol-translation',
      '0.0005',
      '--given',
      'z=0.2',
    ])
    expect(status).toBe(3)
    expect(stdout).toMatch(/lever arm x .* weak/)
    expect(stdout).toMatch(/lever arm z .* given/)
    expect(stdout).toMatch(/rotation about x .* converged/)
    expect(stdout).toContain('Verdict: INCOMPLETE')
  })

  test('a mount that slips fails with status 4', async () => {
    await runCli(['simulate', at('slip'), '--duration', '24', '--slip-angle', '8'])
    const { status, value } = await json('calibrate', at('slip'))
    expect([status, value.verdict]).toEqual([4, 'fail'])
    expect(value.findings.map(({ code }) => code)).toContain('mount-slip')
  })

  test('a guess from a file, under typed values, fills in what no motion reveals', async () => {
    const args = ['--guess-from', join(good, 'truth.json'), '--guess-lever', '-0.3,0,0.4']
    const { status, value } = await json('calibrate', still, ...args)
    const truth = JSON.parse(readFileSync(join(good, 'truth.json'), 'utf8'))
    expect(status).toBe(3)
    expect(angleDeg(value.rotation.xyzw, truth.rotation.xyzw)).toBeLessThan(1e-6)
    expect(value.translation).toMatchObject({ m: [-0.3, 0, 0.4], status: Array(3).fill('unobservable') })
  })

  test("--format alone prints only that format; what did not pass never replaces a consumer's file unasked", async () => {
    const printed = await runCli(['calibrate', still, '--format', 'rio'])
    expect(parse(printed.stdout)).toHaveProperty('l_b_r_x')
    expect(printed.stdout).toContain('DID NOT PASS')
    writeFileSync(at('robot.yaml'), 'in use')
    const args = ['calibrate', still, '--format', 'rio', '--out', at('robot.yaml')]
    expect(await runCli(args)).toMatchObject({ status: 3, stderr: expect.stringContaining('--yes') })
    expect(readFileSync(at('robot.yaml'), 'utf8')).toBe('in use')
    await runCli([...args, '--yes'])
    expect(readFileSync(at('robot.yaml'), 'utf8')).toBe(printed.stdout)
  })

  test('several radars need a choice, or are taken in turn', async () => {
    mkdirSync(at('two'))
    for (const [from, to] of [
      ['imu', 'imu'],
      ['radar', 'radar_left'],
      ['radar', 'radar_right'],
    ]) {
      copyFileSync(join(still, `${from}.csv`), at('two', `${to}.csv`))
    }
    expect(await runCli(['calibrate', at('two')])).toMatchObject({ status: 2, stdout: '' })
    const { status, value } = await json('calibrate', at('two'), '--each-radar', '--out', at('each.yaml'))
    expect(status).toBe(3)
    expect(value.map(({ source }) => source.radar.name)).toEqual([
      at('two', 'radar_left.csv'),
      at('two', 'radar_right.csv'),
    ])
    expect(readdirSync(folder)).toEqual(
      expect.arrayContaining(['each-radar_left.yaml', 'each-radar_right.yaml']),
    )
  })

  if (hasTestData) {
    test('the real bag comes within 2°, 2.5 cm and 4 ms of its reference', async () => {
      const { value } = await json('calibrate', REAL_BAG)
      expect(value.verdict).not.toBe('fail')
      const error = changeBetween(REAL_BAG_MOUNT, mountOf(value))
      expect(error.angleDeg).toBeLessThan(2)
      expect(error.distanceM).toBeLessThan(0.025)
      expect(Math.abs(error.timeOffsetS)).toBeLessThan(0.004)
    })
  }
})

test('inspect takes one sensor alone', async () => {
  const { status, value } = await json('inspect', join(still, 'imu.csv'))
  expect(status).toBe(0)
  expect(value).toMatchObject({ imu: { samples: 800 }, radar: null, findings: expect.any(Array) })
  expect(value.checks.filter(({ status }) => status === 'error')).toEqual([])
  expect((await runCli(['inspect', still])).stdout).toMatch(/40 scans with \d+ points/)
})

test('verify tells a mount that holds from one that has moved and one that cannot be told', async () => {
  await runCli(['simulate', at('knocked'), ...MOUNT, '--rpy', '170,-20,70', '--seed', '2'])
  const against = ['--against', join(good, 'truth.json')]
  expect(await json('verify', good, ...against)).toMatchObject({ status: 0, value: { outcome: 'holds' } })
  const moved = await json('verify', at('knocked'), ...against)
  expect(moved).toMatchObject({ status: 4, value: { outcome: 'moved' } })
  expect(Math.abs(moved.value.change.angleDeg - 5)).toBeLessThan(0.7)
  expect(await runCli(['verify', still, ...against])).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('CANNOT TELL YET'),
  })
})

describe('bad input gets one clear message', () => {
  beforeAll(() => {
    writeFileSync(at('empty.bag'), '')
    writeFileSync(at('picture.bag'), Buffer.from('89504e470d0a1a0a0000000d', 'hex'))
  })

  test.each([
    [1, /no such file|does not exist/i, 'calibrate', at('missing.bag')],
    [1, /empty/, 'calibrate', at('empty.bag')],
    [1, /picture\.bag/, 'inspect', at('picture.bag')],
    [1, /Cannot write .*no such file/, 'calibrate', good, '--out', at('nowhere', 'x.yaml')],
    [1, /\\u001b|\?\[31m/, 'calibrate', at('\x1b[31mred')],
    [2, /would replace/, 'calibrate', good, '--out', join(good, 'imu.csv')],
    [2, /folder .* does not exist/, 'calibrate', good, good, '--out', `${at('reports')}/`],
    [2, /Name a recording/, 'calibrate'],
    [2, /above 0/, 'calibrate', good, '--tol-rotation', '0'],
    [2, /in metres/, 'calibrate', good, '--given', 'z=420'],
    [2, /AXIS=VALUE/, 'calibrate', good, '--given', 'height=1'],
    [2, /needs --out/, 'calibrate', good, '--json', '--format', 'rio'],
    [2, /for live runs/, 'calibrate', good, '--duration', '5'],
    [2, /not both/, 'calibrate', good, '--live'],
    [
      1,
      /no-such-port/,
      'calibrate',
      '--radar-link',
      `ti:${at('no-such-port')}`,
      '--imu-link',
      `csv:${at('no-such-port2')}`,
    ],
    [2, /Did you mean calibrate/, 'calibrat'],
  ])('status %i, %s', async (expected, message, ...args) => {
    const { status, stdout, stderr } = await runCli(args)
    expect({ status, stdout }).toEqual({ status: expected, stdout: '' })
    expect(stderr).toMatch(message)
    expect(stderr).not.toMatch(/^\s+at |unexpected error/m)
    expect(stderr).not.toContain('\x1b')
  })
})

test('a reader that closes the pipe early is no error, and the file is still written', async () => {
  const { child, ended } = startCli(['calibrate', still, '--out', at('piped.yaml')])
  child.stdout.destroy()
  expect(await ended).toMatchObject({ status: 3, stderr: expect.not.stringContaining('EPIPE') })
  expect(readFileSync(at('piped.yaml'), 'utf8')).toContain('DID NOT PASS')
})
