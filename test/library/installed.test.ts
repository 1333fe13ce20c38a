import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { parse } from 'yaml'
import { scratchFolder } from '../support/cli.ts'

const root = resolve(import.meta.dirname, '../..')
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const examples = [...readFileSync(join(root, 'docs/library.md'), 'utf8').matchAll(/```js\n(.*?)```/gs)].map(
  ([, code]) => code,
)
const project = scratchFolder()
const installed = join(project, 'node_modules/boresight')
const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: 'utf8' })
const read = (name) => readFileSync(join(project, name), 'utf8')

function link(name) {
  mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true })
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction')
}

// Packed from a copy with no scripts, since `prepare` would build again under the other tests. Of the
// dependencies only the declared ones are there, less the native ones; and nothing is downloaded.
beforeAll(() => {
  const copy = scratchFolder()
  for (const name of ['bin', 'out', 'resources'])
    cpSync(join(root, name), join(copy, name), {
      recursive: true,
      filter: (path) => !/out.(demo|renderer.assets)/.test(path),
    })
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  execFileSync('npm', ['pack', '--silent'], { cwd: copy, shell: process.platform === 'win32' })
  mkdirSync(installed, { recursive: true })
  execFileSync('tar', [
    '-xf',
    join(copy, `boresight-${manifest.version}.tgz`),
    '-C',
    installed,
    '--strip-components=1',
  ])
  for (const name of Object.keys(manifest.dependencies))
    if (!['better-sqlite3', 'serialport'].includes(name)) link(name)
  examples.forEach((code, i) => writeFileSync(join(project, `example${i}.mjs`), code))
  node(join(installed, 'bin/boresight.js'), 'simulate', 'run1', '--duration', '15')
})

it("runs the manual's examples, with neither Electron nor a native module installed", () => {
  const [first, second, third, ...others] = examples.map((_, i) => node(`example${i}.mjs`).trim().split(' '))
  expect(others).toEqual([])
  expect(first).toEqual(['pass'])
  const truth = JSON.parse(read('run1/truth.json'))
  expect(parse(read('mount.yaml')).translation.m).toEqual(
    truth.translation.m.map((m) => expect.closeTo(m, 1.5)),
  )

  expect(second[0]).toBe('pass')
  expect(Number(second[1])).toBeLessThan(14.9)

  const [count, ...positionM] = third.map(Number)
  const heightsM = read('run1/truth.tum')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(' ')[3]))
  expect(count).toBeGreaterThan(145)
  expect(Math.abs(positionM[2] - (heightsM.at(-1) - heightsM[0]))).toBeLessThan(0.2)
})

it('has declarations that need nothing else, accept the examples and refuse a mistake', () => {
  const mistake =
    "import { Calibrator } from 'boresight'\n// @ts-expect-error\nnew Calibrator({ platform: 'boat' })\n"
  writeFileSync(join(project, 'mistake.mts'), mistake)
  writeFileSync(
    join(project, 'host.d.ts'),
    "declare module 'node:fs' { function writeFileSync(path: string, text: string): void }\n" +
      'declare var console: Record<"log" | "warn", (...parts: unknown[]) => void>\ninterface AbortSignal {}',
  )
  const compilerOptions = {
    strict: true,
    noEmit: true,
    checkJs: true,
    module: 'nodenext',
    lib: ['es2022'],
    types: [],
    skipDefaultLibCheck: true,
  }
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  expect(node(join(root, 'node_modules/typescript/bin/tsc'))).toBe('')
})

it("leaves each of the package's files within reach, also without its ending", () => {
  const { resolve: find } = createRequire(join(project, 'program.js'))
  const files = readdirSync(installed, { recursive: true }).filter((name) => /\.\w+$/.test(name))
  expect(files).toContain(join('out', 'main', 'cli.js'))
  for (const name of files) expect(find(`boresight/${name.replaceAll('\\', '/')}`)).toContain(name)
  for (const name of [
    'package',
    'bin/boresight',
    'bin/signals',
    'out/main/cli',
    'out/main/index',
    'out/main/worker',
  ])
    expect(find(`boresight/${name}`)).toMatch(/\.js(on)?$/)
})
