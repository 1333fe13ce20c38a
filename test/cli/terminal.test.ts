import { afterEach, expect, test, vi } from 'vitest'
import { ProgressBar } from '../../src/main/cli/ProgressBar.ts'
import { printable, table } from '../../src/main/cli/terminal.ts'

afterEach(() => vi.restoreAllMocks())

test('control characters are escaped in a way that leaves JSON the same', () => {
  const text = 'a\x1b[2J\u009b\u202eb\x7f é'
  expect(printable(text)).toBe('a\\u001b[2J\\u009b\\u202eb\\u007f é')
  expect(JSON.parse(printable(JSON.stringify({ text }, null, 2)))).toEqual({ text })
})

test('a cell cannot break its row', () => {
  expect(
    table(
      [
        ['1', 'two\nlines'],
        ['10', 'x'],
      ],
      [0],
    ),
  ).toBe(' 1  two lines\n10  x')
})

test('progress shows only on long work, and only on standard error', () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0)
  const written = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  const bar = new ProgressBar()
  bar.update('Reading', 0.1)
  expect(written).not.toHaveBeenCalled()
  now.mockReturnValue(3000)
  bar.update('Reading', 0.5)
  bar.update('Reading', 0.51)
  bar.update('Fitting')
  expect(written.mock.calls.map(([text]) => text)).toEqual([
    expect.stringContaining('[############------------]  50 % Reading'),
    expect.stringContaining('Fitting…'),
  ])
})
