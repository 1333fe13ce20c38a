import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { flagsByRadar } from '../../src/main/cli/radarFlags.ts'
import { writeSimulatedRecording } from '../../src/main/export/simulatedRecording.ts'
import { fileOfRadar } from '../../src/main/service/radarFiles.ts'
import { LIMITS } from '../../src/main/sources/limits.ts'
import { runCli, scratchFolder } from '../support/cli.ts'

const [folder, home] = [scratchFolder(), scratchFolder()]
const at = (...names) => join(folder, ...names)
const cli = (...args) => runCli(args, { home })
async function json(...args) {
  const { status, stdout, stderr } = await cli(...args, '--json')
  if (!stdout) throw new Error(stderr)
  return { status, value: JSON.parse(stdout) }
}

const NAMES = ['radar_front_left', 'radar_front_right']
const MOUNTS = [{ translationM: [0.1, 0.1, 0.05] }, { translationM: [0.1, -0.1, -0.15] }]
const record = (name, seed, durationS, mounts = MOUNTS) =>
  writeSimulatedRecording(at(name), { seed, durationS, radars: mounts.map((mount) => ({ mount })) }, false)

let first
beforeAll(async () => {
  await Promise.all([record('run', 1, 15), record('short', 1, 2)])
  const flags = ['--rig', 'Pair', '--given', 'front_right:z=-15cm', '--out', at('mount.yaml')]
  first = await json('calibrate', at('run'), '--each-radar', ...flags)
})

test('one run gives each radar its own result, file and measured axes, in one session', async () => {
  expect(first.status).toBe(0)
  expect(first.value.map(({ radar, translation }) => [radar, translation.status[2]])).toEqual([
    [NAMES[0], 'converged'],
    [NAMES[1], 'given'],
  ])
  first.value.forEach(({ translation }, i) =>
    translation.m.forEach((m, axis) => expect(Math.abs(m - MOUNTS[i].translationM[axis])).toBeLessThan(0.03)),
  )
  for (const name of NAMES) expect(readFileSync(at(`mount-${name}.yaml`), 'utf8')).toContain(`Radar: ${name}`)
  expect((await json('sessions')).value).toMatchObject([
    { verdict: 'pass', radars: NAMES.map((name) => ({ name, verdict: 'pass' })) },
  ])
  const { stdout: report } = await cli('export', '1', '--format', 'report')
  expect(report.match(/<h1>[^<]*/g)).toEqual([
    '<h1>2 radars, in one run',
    ...NAMES.map((name, i) => `<h1>Radar ${i + 1}: ${name}`),
  ])
  expect(await cli('export', '1')).toMatchObject({ status: 2, stderr: expect.stringContaining('--radar') })
  expect((await cli('export', '1', '--radar', 'front_right')).stdout).toContain(`Radar: ${NAMES[1]}`)
})

test('verify names the radar that has moved, against the files that --out wrote', async () => {
  await record('knocked', 1, 15, [MOUNTS[0], { translationM: [0.3, -0.1, -0.15] }])
  const { status, value } = await json('verify', at('knocked'), '--each-radar', '--against', at('mount.yaml'))
  expect([status, value.map(({ radar, outcome }) => `${radar} ${outcome}`)]).toEqual([
    4,
    [`${NAMES[0]} holds`, `${NAMES[1]} moved`],
  ])
})

test("each radar is judged by its own nominal mount, here from an earlier run's JSON", async () => {
  const drawn = structuredClone(first.value).reverse()
  drawn[0].translation.m[0] += 0.2
  writeFileSync(at('drawn.json'), JSON.stringify(drawn))
  const flags = ['--nominal', at('drawn.json'), '--limit-translation', '5cm']
  const { status, value } = await json('calibrate', at('run'), '--each-radar', ...flags)
  expect([status, value.map(({ acceptance }) => acceptance.outcome)]).toEqual([5, ['within', 'outside']])
})

test("one radar's values never reach another", async () => {
  cpSync(at(`mount-${NAMES[0]}.yaml`), at('one.yaml'))
  for (const [flags, message] of [
    [['--given', 'z=0.4'], /Say which radar was measured/],
    [['--given', 'front:z=0.4'], /"front", which fits none or several/],
    [['--nominal', at('one.yaml')], /the same mount/],
    [['--guess-from', at('one.yaml')], /the same mount/],
  ]) {
    expect(await cli('calibrate', at('short'), '--each-radar', ...flags)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  }
  await expect(flagsByRadar(NAMES, { guessLever: [1, 0, 0] })).rejects.toThrow(/for one radar/)
  expect(await flagsByRadar(NAMES, { nominal: 'front_right=b.yaml' })).toMatchObject([
    { nominal: undefined },
    { nominal: 'b.yaml' },
  ])
})

test('a radar that cannot be read is named, and the other still gets its result', async () => {
  cpSync(at('short'), at('broken'), { recursive: true })
  const path = at('broken', `${NAMES[1]}.csv`)
  const tooMany = Array.from(
    { length: LIMITS.pointsPerScan + 1 },
    (_, i) => `2.5,${1 + i / 1e4},1,1,0.5,10\n`,
  )
  writeFileSync(path, `${readFileSync(path, 'utf8')}${tooMany.join('')}`)
  const { status, stdout, stderr } = await cli('calibrate', at('broken'), '--each-radar', '--json')
  expect([status, stderr]).toEqual([1, expect.stringContaining(`${NAMES[1]}.csv`)])
  expect(JSON.parse(stdout).map(({ source }) => source.radar.name)).toEqual([at('broken', `${NAMES[0]}.csv`)])
})

test("a set of Boresight's files is found by its folder, or by any one of them", () => {
  const names = ['/left', '/rear_left']
  mkdirSync(at('set'))
  for (const name of ['left', 'rear_left']) writeFileSync(at('set', `Car-${name}-calibration.yaml`), '')
  const files = readdirSync(at('set')).map((name) => at('set', name))
  for (const path of [at('set'), ...files])
    expect(names.map((_, i) => fileOfRadar(path, names, i))).toEqual(files)
})
