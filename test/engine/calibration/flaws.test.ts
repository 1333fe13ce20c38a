import { expect, test } from 'vitest'
import { assessed } from './runs.ts'

/** A hand-held run in a room where things stand on the floor, which is where flaws turn into errors of the mount. */
const run = ({ imu = {}, radar = {} }) =>
  assessed({ seed: 1, durationS: 25, scene: 'low', imu, radar: { noiseInSines: true, ...radar } })

function expectRightMount({ result, inSigmas, wrong }) {
  expect([result.verdict, wrong]).toEqual(['pass', 0])
  expect(Math.max(...inSigmas)).toBeLessThan(3)
}

/** The flaws that a result puts more than three sigmas from their true values, which are zero unless listed. */
const misjudged = ({ result: { sensors } }, truth) =>
  Object.entries({ ...sensors.radar, ...sensors.imu })
    .filter(([name, { value, sigma }]) => !(Math.abs(value - (truth[name] ?? 0)) <= 3 * sigma))
    .map(([name]) => name)

test('flawless sensors are blamed for nothing', () => {
  const outcome = run({})
  expectRightMount(outcome)
  expect([outcome.codes, misjudged(outcome, {})]).toEqual([[], []])
})

test.each([
  ['angle-scale', { radar: { azimuthScaleError: 0.07 } }, /radar measures azimuth 7 % too large\./],
  [
    'angle-scale',
    { radar: { elevationScaleError: -0.3 } },
    /radar measures elevation (29|30|31) % too small\./,
  ],
  ['angle-follows-doppler', { radar: { azimuthPerDopplerDeg: 4 } }, /radar's azimuth moves by [34]\.\d°/],
  ['doppler-offset', { radar: { dopplerZeroMps: 0.125 } }, /radar reads 0\.1[23] m\/s/],
  ['doppler-scale', { radar: { dopplerScaleError: 0.1 } }, /Doppler is 1\.(09|10|11) times/],
  ['accel-lag', { imu: { accelLagS: 0.02 } }, /accelerometer's readings come (19|20|21) ms after/],
  [
    'imu-scale',
    { imu: { accelScaleError: 0.1 } },
    /accelerometer's scale or axes are off by about (9|10|11) %/,
  ],
])('%s is measured and named, and the mount is right: %j', (code, flaw, words) => {
  const outcome = run(flaw)
  const truth = { ...flaw.radar, ...flaw.imu, azimuthDegPerMps: flaw.radar?.azimuthPerDopplerDeg }
  expectRightMount(outcome)
  expect([outcome.codes, misjudged(outcome, truth)]).toEqual([[code], []])
  expect(outcome.result.findings[0].message).toMatch(words)
})

test('a delay for each point is measured and named, and is no part of the time offset', () => {
  const outcome = run({ radar: { delayPerPointS: 0.001, pointsSwing: 0.5 } })
  const { points, scans } = outcome.result.data
  const truth = { delayPerPointS: 0.001, meanScanDelayS: (0.001 * points) / scans }
  expectRightMount(outcome)
  expect([outcome.codes, misjudged(outcome, truth)]).toEqual([['delay-per-point'], []])
})

test('echoes by way of the floor are named, and sigma allows for them', () => {
  const outcome = run({ radar: { floorEchoes: 0.3 } })
  expect(outcome.codes.filter((code) => code !== 'needs-motion')).toEqual(['floor-echoes'])
  expect(outcome.wrong).toBe(0)
  expect(Math.max(...outcome.inSigmas)).toBeLessThan(3)
})

test("without turning, an accelerometer's lag passes for a time offset, which then does not converge", () => {
  const { statuses, inSigmas } = assessed({
    seed: 10,
    motion: 'no-turning',
    durationS: 12,
    imu: { accelLagS: 0.02 },
  })
  expect(statuses[6]).toBe('weak')
  expect(inSigmas[6]).toBeLessThan(4)
})

test("a turn that both of the IMU's sensors share is doubted as much as their other cross-axis errors", () => {
  const { inSigmas, wrong } = assessed({ seed: 14, durationS: 15, imu: { scaleError: 0.025 } })
  expect(wrong).toBe(0)
  expect(Math.max(...inSigmas)).toBeLessThan(4)
})

test('the sigma of an angle scale allows for what noise adds to it, however long the run', () => {
  const outcome = assessed({ seed: 2, durationS: 150, radar: { noiseInSines: true } })
  expect([outcome.codes, misjudged(outcome, {})]).toEqual([[], []])
})

test('an elevation that reads too small is named where the targets lie in a narrow band too', () => {
  const outcome = run({ radar: { elevationScaleError: -0.3, elevationFovDeg: 14 } })
  expect([outcome.codes.includes('angle-scale'), misjudged(outcome, { elevationScaleError: -0.3 })]).toEqual([
    true,
    [],
  ])
})
