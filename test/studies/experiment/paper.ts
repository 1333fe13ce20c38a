/** Figures from the two tables of Delama et al., "Equivariant Filter for Radar-Inertial Odometry". */

/** Its sequences, and the EqF's position drift in % from a right start: Doppler only, then with matches. */
export const PAPER_FLIGHTS = [
  { name: 'ardea-1', lengthM: 12, drift: [0.7, 0.4] },
  { name: 'ardea-2', lengthM: 20, drift: [1.0, 0.8] },
  { name: 'ardea-3', lengthM: 38, drift: [0.8, 0.6] },
  { name: 'ardea-4', lengthM: 23, drift: [2.7, 2.5] },
  { name: 'ardea-5', lengthM: 14, drift: [1.4, 7.1] },
  { name: 'arena-1', lengthM: 76, drift: [0.3] },
  { name: 'arena-2', lengthM: 82, drift: [0.8] },
  { name: 'arena-3', lengthM: 155, drift: [0.3] },
]

/** The EqF from a right start with Doppler only, in the order of the flights above. */
export const PAPER_DOPPLER_ONLY = {
  translationRmseM: [0.09, 0.25, 0.26, 0.19, 0.14, 0.28, 0.54, 0.38],
  rotationRmseDeg: [1.28, 1.88, 2.18, 2.87, 5.99, 6.99, 12.15, 6.63],
  yawDriftDegPerM: [0.07, 0.15, 0.13, 0.57, 0.93, 0.13, 0.2, 0.07],
}

/**
 * The five `ardea` sequences with matches, by start error, for EKF, EqF* and EqF: how many converged, partly
 * converged and failed, and the medians of the five.
 */
export const PAPER_STARTS: Record<
  number,
  { outcomes: string[]; translationRmseM: number[]; poseAnees: number[] }
> = {
  0: {
    outcomes: ['5/0/0', '5/0/0', '5/0/0'],
    translationRmseM: [0.22, 0.2, 0.2],
    poseAnees: [6.74, 3.79, 3.89],
  },
  10: {
    outcomes: ['3/2/0', '4/1/0', '4/1/0'],
    translationRmseM: [0.29, 0.21, 0.2],
    poseAnees: [8.92, 3.81, 4.07],
  },
  80: {
    outcomes: ['0/0/5', '4/0/1', '4/0/1'],
    translationRmseM: [1.52, 0.3, 0.27],
    poseAnees: [68.68, 4.23, 4.37],
  },
  100: {
    outcomes: ['0/0/5', '2/1/2', '2/2/1'],
    translationRmseM: [5.88, 0.83, 0.79],
    poseAnees: [290, 4.65, 4.69],
  },
  120: {
    outcomes: ['0/0/5', '1/2/2', '1/2/2'],
    translationRmseM: [17.08, 0.89, 0.92],
    poseAnees: [820, 6.4, 6.06],
  },
}
