import type { Finding } from '../../../../shared/calibration/Finding.ts'
import { framePeriodS, type TiCommand } from '../../ti/config.ts'

const LIGHT_MPS = 299_792_458
/** A rig in the hand moves at about 0.5 m/s, and seldom faster than 1.5. */
const COARSE_STEP_MPS = 0.3
const MIN_SPEED_MPS = 1.5
const MIN_FIELD_DEG = 40
const MAX_PERIOD_S = 0.2

/** The unambiguous speed and the step of Doppler, for transmitters that take turns (SDK 3's commands). */
export function dopplerScale(
  commands: readonly TiCommand[],
): { limitMps: number; stepMps: number } | undefined {
  const valuesOf = (command: string) => commands.findLast(({ name }) => name === command)?.values ?? []
  const [
    ,
    startGhz = NaN,
    idleUs = NaN,
    adcStartUs = NaN,
    rampUs = NaN,
    ,
    ,
    slope = NaN,
    ,
    samples = NaN,
    ksps = NaN,
  ] = valuesOf('profileCfg')
  const [first = NaN, last = NaN, loops = NaN] = valuesOf('frameCfg')
  const centreHz = 1e9 * startGhz + 1e6 * slope * (adcStartUs + (1000 * samples) / (2 * ksps))
  const limitMps = LIGHT_MPS / centreHz / (4e-6 * (last - first + 1) * (idleUs + rampUs))
  const stepMps = (2 * limitMps) / 2 ** Math.ceil(Math.log2(loops))
  return stepMps > 0 && Number.isFinite(stepMps) ? { limitMps, stepMps } : undefined
}

/** The settings of a `.cfg` that spoil a calibration, each with its remedy. */
export function configAdvice(commands: readonly TiCommand[], file: string): Finding[] {
  const findings: Finding[] = []
  const check = (code: string, name: string, isBad: (values: number[]) => boolean, message: string) => {
    const command = commands.findLast((each) => each.name === name && isBad(each.values))
    if (command)
      findings.push({ code, severity: 'warning', message: `Line ${command.line} of ${file} ${message}` })
  }
  const { limitMps = NaN, stepMps = NaN } = dopplerScale(commands) ?? {}
  const isSdk3 = commands.some(({ name }) => name === 'profileCfg')
  check(
    'ti-clutter-removal',
    'clutterRemoval',
    (values) => values.at(-1) === 1,
    'turns on clutter removal, which deletes the fixed things that the calibration measures against. End it with 0.',
  )
  check(
    'ti-coarse-doppler',
    'frameCfg',
    () => stepMps > COARSE_STEP_MPS,
    `gives Doppler in steps of ${stepMps.toFixed(2)} m/s, too coarse for slow motion. Use more loops, or a longer ` +
      'idle time in profileCfg, for steps of 0.13 m/s or less.',
  )
  check(
    'ti-doppler-range',
    'profileCfg',
    () => limitMps < MIN_SPEED_MPS,
    `makes Doppler wrap round at ±${limitMps.toFixed(2)} m/s. Move slower than that, or shorten the idle time.`,
  )
  check(
    'ti-no-elevation',
    'channelCfg',
    ([, transmitters]) => isSdk3 && transmitters !== 7,
    'uses fewer than three transmitters, so except on AOP and ODS boards there is no elevation, and the tilt and ' +
      'height of the mount are hard to find. Use a 3D profile.',
  )
  check(
    'ti-doppler-cut',
    'cfarFovCfg',
    ([, direction, low = NaN, high = NaN]) =>
      direction === 1 && Math.min(-low, high) < 0.9 * Math.min(limitMps, MIN_SPEED_MPS),
    'cuts points by their Doppler, which hides the faster motion. Widen it to the whole range.',
  )
  check(
    'ti-narrow-view',
    'aoaFovCfg',
    ([, left = NaN, right = NaN, down = NaN, up = NaN]) => Math.min(right - left, up - down) < MIN_FIELD_DEG,
    'narrows the field of view, which makes sideways speed uncertain. Use "aoaFovCfg -1 -90 90 -90 90".',
  )
  check(
    'ti-extended-velocity',
    'extendedMaxVelocity',
    (values) => values.at(-1) === 1,
    'extends the Doppler range by a guess that can go wrong among many targets. End it with 0.',
  )
  check(
    'ti-no-points',
    'guiMonitor',
    ([, points]) => isSdk3 && points === 0,
    'turns the point cloud off. Use "guiMonitor -1 1 0 0 0 0 0".',
  )
  check(
    'ti-heat-maps',
    'guiMonitor',
    ([, , , , azimuthMap, dopplerMap]) => isSdk3 && (azimuthMap === 1 || dopplerMap === 1),
    'sends heat maps, which can overrun the data port and halt the board. Use "guiMonitor -1 1 0 0 0 0 0".',
  )
  check(
    'ti-few-frames',
    'frameCfg',
    ([, , , frames = 0]) => isSdk3 && frames > 0,
    'stops the radar after a fixed number of frames. Set its fourth number to 0.',
  )
  check(
    'ti-slow-frames',
    'frameCfg',
    () => (framePeriodS(commands) ?? 0) > MAX_PERIOD_S,
    'gives fewer than five frames a second, so the run will be long. Set its fifth number to 100 ms or less.',
  )
  return findings
}
