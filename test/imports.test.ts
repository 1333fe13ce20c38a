import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { Linter } from 'eslint'
import ts from 'typescript-eslint'
import { expect, test } from 'vitest'
import { noRings } from '../eslint.imports.js'

/** What the linter says of a source file with one more import. */
function complaints(file, imported) {
  const path = resolve(import.meta.dirname, '../src', file)
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: ts.parser },
    plugins: { imports: { rules: { 'no-rings': noRings } } },
    rules: { 'imports/no-rings': 'error' },
  }
  const text = `import '${imported}'\n${readFileSync(path, 'utf8')}`
  return new Linter().verify(text, config, path).map(({ message }) => message)
}

test('the linter finds rings of files and of folders, and lets other imports be', () => {
  const engine = 'src/main/engine'
  expect(complaints('main/engine/calibration/assess.ts', './Calibrator.ts')).toEqual([
    expect.stringContaining(`Calibrator.ts → ${engine}/calibration/assess.ts`),
  ])
  expect(complaints('main/engine/filter/Tracker.ts', '../calibration/SampleLog.ts')).toEqual([
    expect.stringContaining(`${engine}/filter → ${engine}/calibration → ${engine}/filter`),
  ])
  expect(complaints('main/engine/calibration/Calibrator.ts', './given.ts')).toEqual([])
})
