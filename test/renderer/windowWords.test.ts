import { expect, test } from 'vitest'
import { inWindowWords, reworded } from '../../src/renderer/display/windowWords.ts'
import { fileNamePart, shownPath } from '../../src/shared/paths.ts'

const upload = (temp, slash) =>
  [temp, 'boresight-transfers-0a1b2c3d-77-Ab3dEf', '34b8c58b-e7d5-4428-b89d-5c7afb07f701'].join(slash)
const [POSIX, WINDOWS] = [upload('/var/tmp', '/'), upload('C:\\Users\\Line 2\\Temp', '\\')]

test.each([
  ['Choose with --trigger-topic NAME.', 'Choose with “Trigger topic”.'],
  ['Or use --stamps receive.', 'Or use “Stamps” set to receive.'],
  ['Give it with --message-definition FILE.msg.', 'Give it with “Message definition” under Reading options.'],
  ['Name them with --radar-fields x=NAME,y=NAME.', "Name them with the radar's “Fields” (x, y)."],
  ['one mark (see --decimal) and', 'one mark (see “Decimal mark” under Reading options) and'],
  [`${POSIX}/run/imu.csv is empty.`, 'run/imu.csv is empty.'],
  [`Cannot read ${WINDOWS}\\a.bag.`, 'Cannot read a.bag.'],
  [`No IMU in ${POSIX}.`, 'No IMU in the uploaded files.'],
  ['day--one.bag and --odd.bag', 'day--one.bag and --odd.bag'],
])('%s', (text, shown) => expect(inWindowWords(text)).toBe(shown))

test("only Boresight's own words are changed", () => {
  const said = 'Try --stamps header'
  expect(reworded({ notes: said, text: said, findings: [{ message: said }] })).toEqual({
    notes: said,
    text: said,
    findings: [{ message: 'Try “Stamps” set to header' }],
  })
})

test('an upload goes by its own name, and any name can be part of a file name', () => {
  expect([`${POSIX}/a b.bag`, '/data/a.bag'].map(shownPath)).toEqual(['a b.bag', '/data/a.bag'])
  expect(fileNamePart('../Prüf stand:7?')).toBe('Prüf-stand-7')
  expect(fileNamePart(`${'車'.repeat(150)}0042`)).toMatch(/^車{10,15}0042$/)
})
