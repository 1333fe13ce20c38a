import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  chmodSync,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join, resolve } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { toRollPitchYaw, fromQuaternion } from '../../src/main/engine/math/rotation.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { saveFile } from '../../src/main/export/saving.ts'
import { readSmallFile } from '../../src/main/export/reading/readCalibration.ts'
import { applyUpdate, planUpdate } from '../../src/main/export/updating/planUpdate.ts'
import { runCli, scratchFolder } from '../support/cli.ts'
import { expectMountIn, expectValidUrdf, ROBOT } from './robot.ts'
import { LOPSIDED, subjectWith } from './subject.ts'

const [home, recording] = [scratchFolder(), scratchFolder()]
const CLI = resolve(import.meta.dirname, '../../out/main/cli.js')
const cli = (...args) => runCli(args, { home })
const read = (path) => readFileSync(path, 'utf8')
const NAMES = ['--radar-frame', 'radar']
const mountOf = ({ rotation, translation }) => ({
  rpy: toRollPitchYaw(fromQuaternion(rotation.xyzw)),
  lever: translation.m,
})
let mount

function fileWith(text = ROBOT, name = 'robot.urdf') {
  const path = join(scratchFolder(), name)
  writeFileSync(path, text)
  return path
}
const beside = (path) => readdirSync(join(path, '..')).sort()

beforeAll(async () => {
  await cli('simulate', recording, '--duration', '30', '--seed', '3')
  const { stdout, status } = await cli('calibrate', recording, '--save', '--json')
  expect(status).toBe(0)
  mount = mountOf(JSON.parse(stdout))
})

describe('saving', () => {
  const subject = (verdict = 'pass', simulated = false) => {
    const made = subjectWith(LOPSIDED, { verdict })
    return {
      ...made,
      trajectory: [{ timeS: 1, positionM: [0, 0, 0], xyzw: [0, 0, 0, 1] }],
      origin: { ...made.origin, simulated },
    }
  }
  const keeps = async (old, fresh) => {
    const path = fileWith(old)
    const backup = await saveFile(path, fresh)
    expect([read(path), backup && read(backup)]).toEqual([fresh, backup && old])
    return backup !== undefined
  }

  test.each(['boresight', 'json', 'urdf', 'ros2-tf', 'tum', 'report'])(
    '%s keeps the old file only if something is lost',
    async (format) => {
      const [pass, fail, simulated] = [subject(), subject('fail'), subject('pass', true)].map((each) =>
        exportCalibration(format, each),
      )
      const next = exportCalibration(format, {
        ...subject(),
        notes: 'again',
        operator: 'B',
        trajectory: [...subject().trajectory, ...subject().trajectory],
      })
      expect([await keeps(pass, next), await keeps(fail, pass), await keeps('', pass)]).toEqual([
        false,
        false,
        false,
      ])
      expect(await keeps(pass, fail)).toBe(true)
      expect(await keeps(pass, simulated)).toBe(true)
      expect(await keeps(`${pass}added by hand\n`, next)).toBe(true)
      expect(await keeps(exportCalibration('rio', subject()), pass)).toBe(true)
    },
  )

  test('an update keeps links and permissions, replaces no backup, and stops if the file has changed', async () => {
    const real = fileWith()
    const link = join(scratchFolder(), 'link.urdf')
    symlinkSync(real, link)
    chmodSync(real, 0o666)
    writeFileSync(`${link}.bak`, 'older')
    const plan = planUpdate(readSmallFile(link), link, [{ subject: subjectWith(), options: {} }])
    expect(read(await applyUpdate(link, plan))).toBe(ROBOT)
    expectMountIn(read(real))
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777, read(`${link}.bak`)]).toEqual([
      true,
      0o666,
      'older',
    ])
    await expect(applyUpdate(link, plan)).rejects.toThrow(/has changed since/)
  })
})

describe('in a script', () => {
  test('--out takes its format from the ending, and keeps a file that is not its own', async () => {
    const path = fileWith()
    const { status, stderr } = await cli('export', '1', '--out', path, '--export-imu-topic', '/a')
    expect([status, read(`${path}.bak`)]).toEqual([0, ROBOT])
    expect(stderr).toMatch(/--export-imu-topic has no effect on the format urdf.*robot\.urdf\.bak.*--update/s)
    expectValidUrdf(read(path))
    for (const [name, start] of [
      ['a.JSON', /^{/],
      ['a.html', /^<!doctype/],
    ]) {
      await cli('export', '1', '--out', join(path, '..', name))
      expect(read(join(path, '..', name))).toMatch(start)
    }
  })

  test('a session file does not replace something else unkept', async () => {
    const path = fileWith()
    await cli('sessions', 'export', '1', path)
    expect(read(`${path}.bak`)).toBe(ROBOT)
  })

  test('--dry-run shows the change, --update makes it, and verify reads it', async () => {
    const path = fileWith()
    const dry = await cli('export', '1', '--update', path, '--dry-run', ...NAMES)
    expect([dry.status, read(path), beside(path)]).toEqual([0, ROBOT, ['robot.urdf']])
    expect(dry.stdout).toMatch(/@@ line 16\n-\t\t<origin rpy = '0 0 {2}0'\n\+\t\t<origin rpy = '/)
    expect((await cli('export', '1', '--update', path, ...NAMES)).stdout).toBe(dry.stdout)
    expect(read(`${path}.bak`)).toBe(ROBOT)
    expectMountIn(read(path), mount)
    const verified = await cli(
      'verify',
      recording,
      '--against',
      path,
      ...NAMES,
      '--imu-frame',
      'imu',
      '--json',
    )
    expect(JSON.parse(verified.stdout).change.angleDeg).toBeLessThan(0.01)
  })

  test('no file is updated if one of them cannot be', async () => {
    const [good, bad] = [fileWith(), fileWith(ROBOT.replace('0 0.02 0', '${x} 0 0'))]
    const { status, stderr } = await cli('export', '1', '--update', good, '--update', bad, ...NAMES)
    expect([status, read(good), beside(bad)]).toEqual([1, ROBOT, ['robot.urdf']])
    expect(stderr).toMatch(/computed by xacro.*\n<origin xyz=/s)
  })

  test('several radars go into one file, but not one that did not pass', async () => {
    const folder = join(scratchFolder(), 'two')
    mkdirSync(folder)
    copyFileSync(join(recording, 'imu.csv'), join(folder, 'imu.csv'))
    copyFileSync(join(recording, 'radar.csv'), join(folder, 'radar_left.csv'))
    const rows = read(join(recording, 'radar.csv')).split('\n')
    writeFileSync(join(folder, 'radar_right.csv'), rows.slice(0, rows.length / 15).join('\n'))
    const path = fileWith()
    const names = ['--radar-frame', 'left=radar,right=radar_cover']
    const { status, stdout, stderr } = await cli(
      'calibrate',
      folder,
      '--each-radar',
      '--json',
      '--update',
      path,
      ...names,
    )
    expect([status, stderr]).toEqual([3, expect.stringMatching(/radar_right\.csv is left out/)])
    expectMountIn(read(path), mountOf(JSON.parse(stdout)[0]))
    expect(read(path)).toContain('<child link="radar_cover"/><origin xyz="0.5 0 0.25"/>')
  })

  test('a result that did not pass updates nothing without --yes', async () => {
    const [path, still] = [fileWith(), scratchFolder()]
    await cli('simulate', still, '--duration', '3')
    const args = ['calibrate', still, '--update', path, ...NAMES]
    expect([(await cli(...args)).status, read(path)]).toEqual([3, ROBOT])
    expect((await cli(...args, '--yes')).stderr).toMatch(/DID NOT PASS.*Updated/s)
  })

  test('a kill at any step of an update leaves the old file or the new one', async () => {
    const node = [process.execPath, '--import', join(import.meta.dirname, 'killAtStep.js')]
    const left = []
    for (let step = 0, signal = 'SIGKILL'; signal; step++) {
      const path = fileWith()
      const env = { KILL_AT_STEP: String(step) }
      ;({ signal } = await runCli(['export', '1', '--update', path, ...NAMES], {
        home,
        node,
        env,
        script: CLI,
      }))
      left.push(read(path))
      if (read(path) !== ROBOT) expect(read(`${path}.bak`)).toBe(ROBOT)
    }
    expectMountIn(left.at(-1), mount)
    expect(left.length).toBeGreaterThan(3)
    expect([...new Set(left.slice(0, -1))]).toEqual([ROBOT, left.at(-1)])
  })
})

describe('on a terminal', () => {
  /** Types each answer when a question stands on the screen. */
  async function exportAnswering(path, ...answers) {
    const command = [process.execPath, CLI, 'export', '1', '--out', path, ...NAMES].join(' ')
    const socat = spawn('socat', ['-', `EXEC:${command},pty,stderr`], {
      env: { ...process.env, BORESIGHT_HOME: home },
    })
    let screen = ''
    socat.stdout.setEncoding('utf8').on('data', (text) => {
      screen += text
      if (screen.endsWith('/N] ')) socat.stdin.write(`${answers.shift() ?? ''}\n`)
    })
    await once(socat, 'close')
    return screen
  }

  test('--out asks before it replaces a description, and offers to update it', async () => {
    const [kept, updated, replaced] = [fileWith(), fileWith(), fileWith()]
    expect(await exportAnswering(kept, '')).toMatch(/not written by Boresight.*--update.*left as it is/s)
    expect([read(kept), beside(kept)]).toEqual([ROBOT, ['robot.urdf']])
    expect(await exportAnswering(updated, 'u', 'y')).toMatch(/@@ line 16.*Update \S+\? .*Updated/s)
    expectMountIn(read(updated), mount)
    await exportAnswering(replaced, 'r')
    expect([read(replaced), read(`${replaced}.bak`)]).toEqual([expect.stringContaining('radar_mount'), ROBOT])
  })
})
