import type { Finding } from '../../../shared/calibration/Finding.ts'
import { median, spread } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../samples.ts'
import {
  findDopplerZero,
  isNeverNegative,
  PLAIN_ZERO,
  signedDoppler,
  type DopplerZero,
} from './dopplerZero.ts'
import { followsBothWays, measureRangeRate, type RangeRate } from './rangeRate.ts'

/** What turns recorded points into metres, and m/s that are positive when receding. */
export interface RadarUnits {
  lengthScale: number
  zero: DopplerZero
  dopplerScale: number
  /** Of `dopplerScale`, as a share of it; 0 where Doppler was taken to be in m/s. */
  sigma: number
  isSignKnown: boolean
  findings: Finding[]
}

export const SI_UNITS: RadarUnits = {
  lengthScale: 1,
  zero: PLAIN_ZERO,
  dopplerScale: 1,
  sigma: 0,
  isSignKnown: false,
  findings: [],
}

const SPEED_UNITS = [
  { name: 'km/h', scale: 1 / 3.6 },
  { name: 'mph', scale: 0.44704 },
  { name: 'a unit of 0.5 m/s, as if the way there and back were counted', scale: 0.5 },
  { name: 'cm/s', scale: 0.01 },
  { name: 'mm/s', scale: 0.001 },
]
const LENGTH_UNITS = [
  { name: 'centimetres', scale: 0.01 },
  { name: 'millimetres', scale: 0.001 },
]
/** No radar that is calibrated this way has its usual target further off. */
const MAX_USUAL_RANGE_M = 150
/** Within this factor of 1 Doppler counts as m/s, and the fit finds its scale better than the ranges do. */
const ABOUT_ONE = 1.4
/** Real radars' ranges and Doppler disagree by this much, however many points there are. */
const MIN_SIGMA = 0.05

const warning = (code: string, message: string): Finding => ({ code, severity: 'warning', message })

/** The ranges are the yardstick for Doppler: a target's range must change by its Doppler times the time. */
export function settleRadarUnits(scans: readonly RadarScan[], step: number): RadarUnits {
  const packed = findDopplerZero(scans, step)
  const zero = packed ?? PLAIN_ZERO
  if (!packed && isNeverNegative(scans) && followsBothWays(scans))
    return { ...SI_UNITS, findings: [UNSIGNED] }
  const rate = measureRangeRate(scans, (recorded) => signedDoppler(zero, recorded))
  if (!rate) return { ...SI_UNITS, findings: packed ? [unconverted(packed)] : [] }

  const size = Math.abs(rate.factor)
  const sigma = Math.hypot(rate.sigma, MIN_SIGMA)
  const apart = (scale: number): number => Math.abs(Math.log(size / scale))
  const isNear = (scale: number): boolean => apart(scale) < 2 * sigma
  const length = usualRange(scans) > MAX_USUAL_RANGE_M && LENGTH_UNITS.find(({ scale }) => isNear(1 / scale))
  const isBins = packed !== null || isWhole(step)
  const isOff = !length && !mayBeOne(rate, step)
  // Doppler that is too small may as well be ranges that are too large, and the IMU can tell which.
  if (isOff && ((size > 1 && !isBins) || rate.sigma > 0.15))
    return {
      ...SI_UNITS,
      findings: packed ? [unconverted(packed)] : rate.sigma > 0.15 ? [] : [tooSmall(size)],
    }

  const unit =
    isOff && !packed
      ? SPEED_UNITS.filter(({ scale }) => isNear(scale)).sort((a, b) => apart(a.scale) - apart(b.scale))[0]
      : undefined
  // Bins can happen to be as wide as a unit, so they keep the width that was measured.
  const scale = !isOff ? 1 : unit && !isBins ? unit.scale : size
  const findings: Finding[] = []
  if (length) {
    const message = `Positions are in ${length.name}, going by Doppler, and were converted to metres. Set the driver to metres.`
    findings.push(warning('range-units', message))
  }
  if (isOff || packed) findings.push(converted(packed, scale, unit?.name, isBins))
  if (rate.factor < 0) {
    const message =
      'Doppler has the opposite sign: it is positive for approaching targets, and was reversed. The ranges ' +
      'confirm that this is no mirrored axis. Reverse it in the driver too before you use this calibration.'
    findings.push(warning('doppler-sign', message))
  }
  return {
    lengthScale: length ? length.scale : 1,
    zero,
    dopplerScale: Math.sign(rate.factor) * scale,
    sigma: isOff ? sigma : 0,
    isSignKnown: true,
    findings,
  }
}

export const isWhole = (step: number): boolean => step > 0.5 && Math.abs(step - Math.round(step)) < 1e-3

/** Where the motion is slower than a step of Doppler, only the values that were rounded up are seen. */
function mayBeOne({ factor, sigma, doppler }: RangeRate, step: number): boolean {
  const room = ABOUT_ONE * Math.exp(2 * sigma)
  const rounding = Math.max(0.5, 1 - (0.5 * step) / doppler)
  return Math.abs(factor) < room && Math.abs(factor) * room > rounding
}

const usualRange = (scans: readonly RadarScan[]): number =>
  median(
    spread(scans, 200)
      .filter((scan) => pointCount(scan) > 0)
      .map((scan) => vec3.norm(vec3.at(scan.points, POINT_STRIDE * (pointCount(scan) >> 1)))),
  )

const figure = (value: number): number => Number(value.toPrecision(value > 100 ? 5 : 3))

const packingOf = ({ zero, span }: DopplerZero): string =>
  Number.isFinite(span)
    ? `with negative values counted down from ${figure(span)}`
    : `with ${figure(zero)} for rest`

function converted(
  packed: DopplerZero | null,
  scale: number,
  unit: string | undefined,
  isBins: boolean,
): Finding {
  const measure =
    isBins && scale !== 1 ? `bins of ${figure(scale)} m/s${unit ? ` (or in ${unit})` : ''}` : unit
  const form = scale === 1 ? 'never negative' : `in ${measure ?? `a unit of ${figure(scale)} m/s`}`
  return warning(
    'doppler-units',
    `Doppler is ${form}${packed ? `, ${packingOf(packed)}` : ''}, going by how the ranges change, and was ` +
      'converted to m/s. Have the driver give the range rate in m/s before you use this calibration.',
  )
}

const unconverted = (packed: DopplerZero): Finding => ({
  code: 'doppler-units',
  severity: 'error',
  message:
    `Doppler is never negative, ${packingOf(packed)}: these are bins, not speeds. Their width shows only ` +
    'while the radar moves among lasting targets. Have the driver give the range rate in m/s.',
})

const UNSIGNED: Finding = {
  code: 'doppler-units',
  severity: 'error',
  message:
    'Doppler is never negative, although targets come closer as well as move away: it has lost its sign. ' +
    'Have the driver give the signed range rate in m/s.',
}

const tooSmall = (size: number): Finding =>
  warning(
    'doppler-units',
    `Ranges change ${size.toPrecision(2)} times as fast as Doppler says. Check that Doppler is in m/s and does not ` +
      "wrap around at this speed, that positions are in metres, and that the radar's times are right.",
  )
