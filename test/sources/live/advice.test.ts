import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { configAdvice, dopplerScale } from '../../../src/main/sources/live/ti/advice.ts'
import { parseTiConfig } from '../../../src/main/sources/ti/config.ts'
import { damaged, settings } from '../support/damage.ts'
import { SOUND_CONFIG } from './support/devices.ts'

const adviceOn = (text) => configAdvice(parseTiConfig(text), 'radar.cfg')

it("works out the Doppler scale of TI's stock 3D profile", () => {
  const stock = 'profileCfg 0 60 7 3 24 0 0 166 1 256 12500 0 0 158\nframeCfg 0 2 32 0 100 1 0'
  const { limitMps, stepMps } = dopplerScale(parseTiConfig(stock))
  expect(limitMps).toBeCloseTo(12.96, 2)
  expect(stepMps).toBeCloseTo(0.81, 2)
})

it('has nothing to say about a sound configuration', () => {
  expect(adviceOn(SOUND_CONFIG)).toEqual([])
})

it.each([
  ['clutterRemoval -1 1', 'ti-clutter-removal', 9],
  ['frameCfg 0 2 16 0 100 1 0', 'ti-coarse-doppler', 7],
  ['profileCfg 0 60 400 7 40 0 0 100 1 128 4000 0 0 30', 'ti-doppler-range', 6],
  ['channelCfg 15 5 0', 'ti-no-elevation', 4],
  ['cfarFovCfg -1 1 -0.5 0.5', 'ti-doppler-cut', 11],
  ['aoaFovCfg -1 -90 90 -10 10', 'ti-narrow-view', 10],
  ['guiMonitor -1 0 1 0 0 0 0', 'ti-no-points', 8],
  ['guiMonitor -1 1 0 0 1 0 0', 'ti-heat-maps', 8],
  ['frameCfg 0 2 64 50 100 1 0', 'ti-few-frames', 7],
  ['frameCfg 0 2 64 0 500 1 0', 'ti-slow-frames', 7],
])('warns of "%s"', (line, code, number) => {
  const findings = adviceOn(SOUND_CONFIG.replace(new RegExp(`^${line.split(' ')[0]}.*`, 'm'), line))
  expect(findings).toEqual([
    { code, severity: 'warning', message: expect.stringContaining(`Line ${number} of radar.cfg`) },
  ])
})

it('gives only whole sentences on a damaged configuration', async () => {
  const isSensible = (bytes) =>
    adviceOn(String(bytes)).every(({ message }) => !/NaN|undefined|Infinity/.test(message))
  await fc.assert(fc.property(damaged(Buffer.from(SOUND_CONFIG)), isSensible), settings)
})
