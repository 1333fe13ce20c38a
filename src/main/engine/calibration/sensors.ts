import type { Estimated, SensorFlaws } from '../../../shared/calibration/result.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { mean, range, rms, spread } from '../../../shared/math/statistics.ts'
import { degrees } from '../../../shared/math/units.ts'
import { CROSS_AXES, crossPlace, type ImuFlaws } from './refinement/blocks/imuFlaws.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import type { Refinement } from './refinement/refine.ts'
import { SIGHT_STRIDE } from './refinement/Sight.ts'
import { doubtOf, selector } from './refinement/solve.ts'

/** I − E, which takes the gyro's or the accelerometer's reading to the true value. */
export function imuCorrection({ values, places }: ImuFlaws, sensor: 'gyro' | 'accel'): Mat3 {
  const entries: number[] = [...mat3.IDENTITY]
  const common = sensor === 'accel' ? values[places.accelScale[0]!]! : 0
  places[`${sensor}AxisScales`].forEach((place, i) => (entries[4 * i]! -= values[place]! + common))
  CROSS_AXES.forEach(([i, j], n) => (entries[3 * i + j]! -= values[crossPlace(places, sensor, n)]!))
  return mat3.at(entries)
}

/** In a narrow band of targets the fit solves for the noise's share, and a scale then stays within about this. */
const MOST_BLUR = 0.03

/**
 * Noise widens a scan's spread of angles just as a scale does, by its variance over that of the spread. The fit
 * takes most of that out, but what is left does not average away, so half of it counts toward the scale's sigma.
 */
function withBlur({ value, sigma }: Estimated, radar: RadarFit, angle: 'azimuth' | 'elevation'): Estimated {
  const place = angle === 'azimuth' ? 1 : 2
  const spreads = spread(radar.scans, 200).flatMap(({ sights }) => {
    const sines = range(sights.length / SIGHT_STRIDE).map((i) => sights[SIGHT_STRIDE * i + place]!)
    return sines.length > 1 ? rms(sines) ** 2 - mean(sines) ** 2 : []
  })
  const noise = radar.pointNoise[`${angle}Rad`] ** 2
  return { value, sigma: Math.hypot(sigma, Math.min(MOST_BLUR, (0.5 * noise) / mean(spreads)) || 0) }
}

/** The flaws as the result reports them. */
export function sensorFlaws({ fit, solution }: Refinement, radar: RadarFit): SensorFlaws {
  const estimator = (block: RadarFit['flaws'] | ImuFlaws) => {
    const map = selector(fit, block)
    const places = fit.layout.placesOf(block)
    const variances = doubtOf(solution, solution.graded, map)
      .add(solution.covariance.selection(places, places))
      .diag()
    return (place: number, value = block.values[place]!, factor = 1): Estimated => ({
      value: factor * value,
      sigma: factor * Math.sqrt(variances[place]!),
    })
  }
  const [ofRadar, ofImu] = [estimator(radar.flaws), estimator(fit.path.flaws)]
  const own = (name: keyof typeof radar.flaws.places, factor = 1): Estimated =>
    ofRadar(radar.flaws.places[name][0]!, undefined, factor)
  const { isFlat, isOneArray } = radar.traits
  const scale = Math.abs(radar.dopplerScale)

  const { places } = fit.path.flaws
  const accelGain = 1 / (1 - fit.path.flaws.get('accelScale'))
  const entries = (['gyro', 'accel'] as const).flatMap((sensor) => {
    const gains = mat3.scale(
      mat3.inverse(imuCorrection(fit.path.flaws, sensor)),
      sensor === 'accel' ? 1 / accelGain : 1,
    )
    return range(9).map((o) => {
      const [i, j] = [Math.floor(o / 3), o % 3]
      const place =
        i === j
          ? places[`${sensor}AxisScales`][i]
          : crossPlace(
              places,
              sensor,
              CROSS_AXES.findIndex(([a, b]) => a === i && b === j),
            )
      return [`${sensor}Error${'XYZ'[i]!}${'XYZ'[j]!}`, ofImu(place!, gains[o]! - Number(i === j))] as const
    })
  })
  return {
    radar: {
      ...(isOneArray && {
        azimuthScaleError: withBlur(own('azimuthScale'), radar, 'azimuth'),
        azimuthDegPerMps: own('azimuthPerDoppler', degrees(1)),
      }),
      ...(isOneArray &&
        !isFlat && { elevationScaleError: withBlur(own('elevationScale'), radar, 'elevation') }),
      trackerLagS: own('trackerLagS'),
      dopplerZeroMps: own('dopplerZeroMps'),
      dopplerScaleError: { value: scale - 1, sigma: scale * own('dopplerScale').sigma },
      delayPerPointS: own('delayPerPointS'),
      ...(radar.offsetAtPoints === 0 && { meanScanDelayS: own('delayPerPointS', radar.sent.mean) }),
    },
    imu: {
      accelLagS: ofImu(places.accelLagS[0]!),
      accelScaleError: { value: accelGain - 1, sigma: accelGain ** 2 * ofImu(places.accelScale[0]!).sigma },
      ...Object.fromEntries(entries),
    } as SensorFlaws['imu'],
  }
}
