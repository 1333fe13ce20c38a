import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseGiven } from '../../src/main/cli/settingsOptions.ts'
import { BAND_DOUBTS, MOUNT_DOUBTS } from '../../src/shared/plausible.ts'
import { readQuantities, readQuantity } from '../../src/shared/quantity.ts'

test.each([
  ['42cm', 'm', 0.42],
  ['0,42', 'm', 0.42],
  ['−4,2 MM', 'm', -0.0042],
  ['１２ｃｍ', 'm', 0.12],
  ['2 in', 'cm', 5.08],
  ['1,250 m', 'cm', 125],
  ['2,5°', 'deg', 2.5],
  ['2.5º', 'deg', 2.5],
  ['180deg', 'rad', Math.PI],
  ['8ms', 's', 0.008],
  ['250 µs', 'ms', 0.25],
  ['1e-3', 's', 0.001],
  ['1,5min', 's', 90],
  ['36km/h', 'm/s', 10],
  ['2 m/s²', 'm/s2', 2],
])('%s in %s is %f', (text, unit, value) => expect(readQuantity(text, unit)).toBeCloseTo(value, 13))

test.each([
  ['3ms', /no unit for this value. Use m, cm, mm/],
  ['1,200mm', /1200 or 1.2/],
  ['1.200,5', /Expected a number/],
  ['1 200', /Expected a number|no unit/],
  ['cm', /Expected a number/],
  ['1e999', /Expected a number/],
  ['', /Expected a number/],
])('the length "%s" is refused', (text, reason) => expect(() => readQuantity(text, 'm')).toThrow(reason))

const lever = (text) => readQuantities(text, ['m', 'm', 'm'])

test('bare numbers keep their meaning exactly', () => {
  const number = fc.oneof(
    fc.integer(),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
  )
  const same = fc.property(
    fc.tuple(number, number, number),
    fc.constantFrom(',', ', ', ' , '),
    (values, comma) => {
      expect(lever(values.join(comma))).toEqual(values)
    },
  )
  fc.assert(same, { seed: 1, numRuns: 300 })
})

test('a list takes decimal commas only where it can be read in one way', () => {
  for (const text of [
    '0,1;0;-0,05',
    '0,1 0 -0,05',
    '0,1, 0, -0,05',
    '10cm,0m,-0,05',
    '10 cm, 0, -5 cm',
    '0,1,0,0,-0,05',
  ])
    expect(lever(text), text).toEqual([0.1, 0, -0.05])
  for (const text of ['0,1,0,5', '0.1,0,0,5', '1,2', '1;2;3;4'])
    expect(() => lever(text), text).toThrow(/put ;/)
})

test('measured axes take units and decimal commas', () => {
  expect(parseGiven('z=0,42,roll=-1,5°, x=3cm;offset=8ms')).toEqual({
    zM: 0.42,
    rollDeg: -1.5,
    xM: 0.03,
    timeOffsetS: 0.008,
  })
})

test('a value in the wrong unit is doubted, and a usual one is not', () => {
  const { rotationDeg, translationM, timeOffsetS } = BAND_DOUBTS
  const { deg, m, s } = MOUNT_DOUBTS
  for (const doubt of [
    translationM(3),
    timeOffsetS(10),
    rotationDeg(0.035),
    deg(-1.5708),
    deg(3.14),
    m(12),
    s(8),
  ])
    expect(doubt).toBeTypeOf('string')
  for (const doubt of [
    translationM(0.03),
    timeOffsetS(0.01),
    rotationDeg(2),
    deg(1.5),
    deg(180),
    m(3.6),
    s(-0.1),
  ])
    expect(doubt).toBeUndefined()
})
