import { Matrix } from 'ml-matrix'
import { amountInWords, axesInWords, listInWords } from '../../../../../shared/calibration/axes.ts'
import { mountDifference } from '../../../../../shared/calibration/Mount.ts'
import { toleranceByAxis, tolerancesOf } from '../../../../../shared/calibration/settings.ts'
import { range } from '../../../../../shared/math/statistics.ts'
import { carried, inverseOf } from '../../../math/symmetric.ts'
import { givenSigmas, givenSubspace, isAnyGiven, withGiven } from '../../given.ts'
import { sumOf } from '../../refinement/Evidence.ts'
import { informationOf, priorOf } from '../../refinement/solve.ts'
import { error, type Check, type Outcome } from '../Check.ts'
import { flatRadar } from './tilts.ts'

/** A given value is still checked wherever the data or the scene have something to say about it. */
export const given: Check = {
  name: 'given',
  run(subject, view, covariance) {
    const { refinement, radar, settings, overruledRad } = subject
    if (!isAnyGiven(settings) || view.name !== 'mount') return {}
    const { fit, solution } = refinement
    const free = sumOf([solution.data, priorOf(fit.layout.size, solution.graded, 'cautious')])
    const spread = inverseOf(informationOf(free))
    const fixed = givenSubspace(radar.mount, settings.given)
    const toGiven = mountDifference(withGiven(radar.mount, settings.given), radar.mount)
    const misses = Matrix.columnVector(toGiven)
      .sub(fixed.mmul(view.map).mmul(spread.mmul(Matrix.columnVector(free.gradient))))
      .to1DArray()
    const tilt = flatRadar.run({ ...subject, settings: {} }, view, covariance).doubt ?? Matrix.zeros(7, 7)
    const variances = carried(fixed, carried(view.map, spread).add(tilt)).diag()
    const [tolerances, sigmas] = [toleranceByAxis(tolerancesOf(settings)), givenSigmas(settings)]
    const wrong = range(7).filter(
      (i) => Math.abs(misses[i]!) > Math.max(tolerances[i]!, 4 * Math.sqrt(variances[i]! + sigmas[i]! ** 2)),
    )
    if (wrong.length > 0)
      return conflict(listInWords(wrong.map((i) => `${axesInWords([i])} by ${amountInWords(i, misses[i]!)}`)))
    if (overruledRad !== null)
      return conflict(
        `the targets sweep past as for a radar turned by ${amountInWords(0, overruledRad)}, as when it or the IMU is upside down`,
      )
    // The result takes the user's values even where the data know a little better; two sigmas must reach back.
    return { doubt: Matrix.diag(toGiven.map((d) => d ** 2 / 4)) }
  },
}

const conflict = (what: string): Outcome =>
  error(
    'given-conflict',
    `The data contradict what was given: ${what}. Measure again from the IMU to the radar, ` +
      "along the IMU's axes, and check the sign; or leave that value out.",
  )
