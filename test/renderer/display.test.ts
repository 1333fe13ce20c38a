import { describe, expect, it } from 'vitest'
import * as mat3 from '../../src/main/engine/math/mat3.ts'
import { fromQuaternion } from '../../src/main/engine/math/rotation.ts'
import { baseName, fixed, parseNumber, signed } from '../../src/renderer/display/format.ts'
import { axisMark, sessionMark } from '../../src/renderer/display/marks.ts'
import { nominalToValues, valuesToNominal } from '../../src/renderer/display/nominal.ts'
import { toForm, toRequest } from '../../src/renderer/setup/live/linkForm.ts'
import { liveRequestSchema } from '../../src/shared/liveSchema.ts'

describe('figures', () => {
  it('are read as people type them, or not at all', () => {
    expect(['2,5', ' −0.5 ', '+.5', '1e-3', '7.'].map(parseNumber)).toEqual([2.5, -0.5, 0.5, 0.001, 7])
    for (const text of ['', '1,000.5', '1 2', '0x10', '3 cm', 'Infinity']) expect(parseNumber(text)).toBeNaN()
  })

  it('have no sign when they round to zero', () => {
    expect([fixed(-0.004, 2), signed(0.004, 2), signed(-1.5, 1), signed(1.5, 1)]).toEqual([
      '0.00',
      '0.00',
      '−1.5',
      '+1.5',
    ])
  })
})

it('names a file or folder on any system', () => {
  expect(['/a/b.bag', 'C:\\runs\\one\\', 'x'].map(baseName)).toEqual(['b.bag', 'one', 'x'])
})

describe('a nominal mount', () => {
  it('turns the radar to the left for a positive yaw, and states only what was typed', () => {
    const { xyzw, ...rest } = valuesToNominal({ yawDeg: 90 })
    expect(mat3.apply(fromQuaternion(xyzw), [1, 0, 0])[1]).toBeCloseTo(1, 12)
    expect(rest).toEqual({})
  })

  it('comes back as it was typed', () => {
    const typed = { rollDeg: 170, pitchDeg: -20, yawDeg: 45, xM: 0.1, yM: -0.2, zM: 0.3, timeOffsetS: 0.01 }
    const back = nominalToValues(valuesToNominal(typed))
    for (const key of Object.keys(typed)) expect(back[key]).toBeCloseTo(typed[key], 9)
  })
})

it('marks nothing of a failed run as good', () => {
  expect(axisMark('converged', 'fail').tone).not.toBe('good')
  for (const outcome of [null, 'holds']) {
    expect(sessionMark({ state: 'finished', verdict: 'fail', outcome })).toMatchObject({
      label: 'Failed',
      tone: 'bad',
    })
  }
})

it.each([
  {
    radar: { kind: 'ti', dataPort: 'COM4', commandPort: 'COM3', configPath: 'a.cfg', baud: 921600 },
    imu: { kind: 'csv', port: 'COM5', fields: { wx: '2' } },
  },
  {
    radar: {
      kind: 'rosbridge',
      url: 'robot',
      topic: '/r',
      triggerTopic: '/t',
      fields: { doppler: 'v' },
      angleUnit: 'deg',
    },
    imu: { kind: 'foxglove', url: 'robot', stamps: 'receive' },
  },
])('carries remembered links through the form unchanged: $radar.kind', (request) => {
  expect(liveRequestSchema.parse(toRequest(toForm(request.radar), toForm(request.imu)))).toEqual(request)
})
