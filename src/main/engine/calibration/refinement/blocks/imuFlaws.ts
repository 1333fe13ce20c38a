import type { Vec3 } from '../../../../../shared/math/vec3.ts'
import { ACCEL_BIAS, GYRO_BIAS } from '../Chain.ts'
import { grades } from './Block.ts'
import { Flaws } from './Flaws.ts'

/** From factory-calibrated IMUs to raw chips. */
const AXIS_GRADES = grades(
  [0.0003, 0.55],
  [0.003, 0.2],
  [0.007, 0.11],
  [0.014, 0.09],
  [0.03, 0.045],
  [0.08, 0.005],
)

/** The true value is (I − E)·reading, and the accelerometer's reading comes `accelLagS` late. */
const TABLE = {
  /** Unequal low-pass filters mostly differ by a few milliseconds. */
  accelLagS: { reach: 0.04, grades: grades([0.0002, 0.65], [0.004, 0.27], [0.02, 0.08]) },
  accelScale: { reach: 0.2, grades: grades([0.001, 0.6], [0.015, 0.3], [0.08, 0.1]) },
  gyroAxisScales: { size: 3, reach: 0.2, grades: AXIS_GRADES },
  accelAxisScales: { size: 3, reach: 0.2, grades: AXIS_GRADES },
  /**
   * The gyro's six, and then the accelerometer's. A turn that both share looks exactly like a turn of the mount, so
   * its size can only be told from how large the rest are. That takes one grade for all twelve.
   */
  crossAxes: { size: 12, reach: 0.2, grades: AXIS_GRADES },
}

export type ImuFlaws = Flaws<keyof typeof TABLE>
export const imuFlaws = (): ImuFlaws => new Flaws(TABLE)

/** Row and column in E of each cross-axis error. */
export const CROSS_AXES = [
  [0, 1],
  [0, 2],
  [1, 0],
  [1, 2],
  [2, 0],
  [2, 1],
] as const

/** The place among the flaws of a sensor's nth cross-axis error. */
export const crossPlace = ({ crossAxes }: ImuFlaws['places'], sensor: 'gyro' | 'accel', n: number): number =>
  crossAxes[sensor === 'gyro' ? n : CROSS_AXES.length + n]!

/** What the IMU reads: the rate, the force, and how fast the force falls. */
export type Reading = readonly number[]
const [RATE, FORCE, FALL] = [0, 3, 6]

export const readingOf = (rateRadS: Vec3, forceMps2: Vec3, jerkMps3: Vec3): Reading => [
  rateRadS[0],
  rateRadS[1],
  rateRadS[2],
  forceMps2[0],
  forceMps2[1],
  forceMps2[2],
  -jerkMps3[0],
  -jerkMps3[1],
  -jerkMps3[2],
]

/** Every flaw acts as a bias that varies with the reading: bias[state] += flaws[flaw]·reading[reading]. */
export const IMU_TERMS: readonly { flaw: number; state: number; reading: number }[] = (() => {
  const { places } = imuFlaws()
  return [
    ...[0, 1, 2].flatMap((i) => [
      { flaw: places.accelLagS[0]!, state: ACCEL_BIAS + i, reading: FALL + i },
      { flaw: places.accelScale[0]!, state: ACCEL_BIAS + i, reading: FORCE + i },
      { flaw: places.gyroAxisScales[i]!, state: GYRO_BIAS + i, reading: RATE + i },
      { flaw: places.accelAxisScales[i]!, state: ACCEL_BIAS + i, reading: FORCE + i },
    ]),
    ...CROSS_AXES.flatMap(([i, j], n) => [
      { flaw: crossPlace(places, 'gyro', n), state: GYRO_BIAS + i, reading: RATE + j },
      { flaw: crossPlace(places, 'accel', n), state: ACCEL_BIAS + i, reading: FORCE + j },
    ]),
  ]
})()

const sums = new Float64Array(ACCEL_BIAS + 3)

/** The biases that have the same effect as these flaws at this reading. */
export function asBiases(flaws: readonly number[], reading: Reading): { gyroBias: Vec3; accelBias: Vec3 } {
  sums.fill(0)
  for (const term of IMU_TERMS) sums[term.state]! += flaws[term.flaw]! * reading[term.reading]!
  return {
    gyroBias: [sums[GYRO_BIAS]!, sums[GYRO_BIAS + 1]!, sums[GYRO_BIAS + 2]!],
    accelBias: [sums[ACCEL_BIAS]!, sums[ACCEL_BIAS + 1]!, sums[ACCEL_BIAS + 2]!],
  }
}
