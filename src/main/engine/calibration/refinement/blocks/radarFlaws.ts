import { grades, type Grade } from './Block.ts'
import { Flaws } from './Flaws.ts'

interface Scales {
  dopplerStepMps: number
  /** By how much a unit of Doppler that had to be measured may be off. */
  dopplerScaleSigma: number
  usualSpeedMps: number
  /** The standard deviation of the number of points in a scan. */
  pointsSpread: number
  /** A drive hardly shows the scales, so what it seems to show of large flaws in them is something else. */
  isDriving: boolean
}

const times = (factor: number, graded: Grade[]): Grade[] =>
  graded.map(({ sigma, share }) => ({ sigma: sigma * factor, share }))

const takingTurns = (slowness: number): Grade[] =>
  times(
    slowness,
    grades([0.0005, 1 - 0.3 * slowness ** 3], [0.02, 0.15 * slowness ** 3], [0.07, 0.15 * slowness ** 3]),
  )

/** The first nine act on each point (`pointModel.ts`), and the others on whole scans. */
export const radarFlaws = ({
  dopplerStepMps,
  dopplerScaleSigma,
  usualSpeedMps,
  pointsSpread,
  isDriving,
}: Scales) =>
  new Flaws({
    /** An antenna array measures the line of sight's parts to the left and upward, too large by these shares. */
    azimuthScale: { reach: 0.1, limit: 0.5, grades: grades([0.003, 0.5], [0.03, 0.3], [0.08, 0.2]) },
    elevationScale: {
      reach: 0.15,
      limit: 0.5,
      grades: isDriving ? grades([0.04, 1]) : grades([0.005, 0.5], [0.06, 0.3], [0.2, 0.2]),
    },
    /** Transmitters that take turns add to the azimuth's sine. A radar built for road speeds adds less, and seldom. */
    azimuthPerDoppler: {
      reach: 0.08 / Math.max(1, usualSpeedMps),
      grades: takingTurns(1 / Math.max(1, usualSpeedMps / 1.5)),
    },
    dopplerZeroMps: { reach: 1, grades: grades([0.001, 0.75], [Math.max(dopplerStepMps, 0.08), 0.25]) },
    /** Shares of the echoes that come by way of the floor; `Sight` has their three terms. */
    floorEchoes: { size: 3, reach: 0.5, limit: 1, grades: grades([0.2, 1]) },
    /**
     * The share by which the elevation's noise is overrated. Where targets lie in a band hardly wider than that
     * noise, it looks like a scale about the middle of the band, and so like a tilt.
     */
    elevationNoise: { reach: 1, limit: 0.9, grades: grades([0.4, 1]) },
    /** A radar that tracks its targets reports velocities this old. In a turn, far ones then seem to recede. */
    trackerLagS: { reach: 0.2, limit: 0.5, grades: grades([0.0005, 0.8], [0.06, 0.2]) },
    /** The logarithm of measured over true. The assumed wavelength, or the beam of a flat radar, adds a few per cent. */
    dopplerScale: {
      reach: 0.3,
      grades: grades(
        [Math.max(0.002, dopplerScaleSigma), 0.55],
        [Math.max(0.03, dopplerScaleSigma), 0.43],
        [isDriving ? Math.max(0.03, dopplerScaleSigma) : 0.2, 0.02],
      ),
    },
    /** A scan with more points takes longer to send, and so is stamped later. */
    delayPerPointS: {
      reach: 0.04 / Math.max(1, pointsSpread),
      grades: times(Math.min(1, 40 / pointsSpread), grades([1e-6, 0.75], [2e-4, 0.15], [1e-3, 0.1])),
    },
  })

export type RadarFlaws = ReturnType<typeof radarFlaws>
export const POINT_FLAWS = 9
