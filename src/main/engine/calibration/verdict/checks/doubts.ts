import { Matrix } from 'ml-matrix'
import { amountInWords, axesInWords, ROTATION } from '../../../../../shared/calibration/axes.ts'
import { mountDifference } from '../../../../../shared/calibration/Mount.ts'
import { toleranceByAxis, tolerancesOf } from '../../../../../shared/calibration/settings.ts'
import { mean, range } from '../../../../../shared/math/statistics.ts'
import { radians } from '../../../../../shared/math/units.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { carried, modesOf } from '../../../math/symmetric.ts'
import { givenSubspace } from '../../given.ts'
import { scatterOf } from '../../refinement/scatter.ts'
import { informationOf } from '../../refinement/solve.ts'
import { warning, type Case, type Check, type View } from '../Check.ts'
import { eitherWay, scaleVariances } from '../uncertainty.ts'

// Checks that only widen sigma.

/** Carries a doubt about the mount into a view, less what the user's values fix. */
export function inView({ radar, settings }: Case, { ofMount }: View, doubt: Matrix): Matrix {
  return carried(ofMount.mmul(Matrix.eye(7).sub(givenSubspace(radar.mount, settings.given))), doubt)
}

/** Echoes and the scene err for seconds on end. The fit allows for that on average; some axes scatter more. */
export const lastingErrors: Check = {
  name: 'lasting-errors',
  run({ refinement, radar }, { map }) {
    const { solution, scatter } = refinement
    const excess = scatterOf(refinement, map, radar.patternScatter).ratios.map((ratio) =>
      Math.max(0, ratio / scatter - 1),
    )
    return {
      doubt: scaleVariances(carried(map.mmul(solution.covariance), informationOf(solution.data)), excess),
    }
  },
}

/** It takes this much motion to learn how a run scatters, and how good its sensors are. */
const LEARNING_S = 14
const MOVING_MPS = 0.05

/** Until then both are mostly assumed, and a run that stops at its first pass would trust the assumption. */
export const shortRun: Check = {
  name: 'short-run',
  run(subject, view, covariance) {
    if (view.name !== 'mount') return {}
    const { radar, refinement } = subject
    const { timesS } = refinement.fit.path
    const isMoving = radar
      .moments()
      .map((moment) => Number(!!moment && vec3.norm(radar.expectedVelocityMps(moment)) > MOVING_MPS))
    const lacking = Math.max(0, 1 - (mean(isMoving) * (timesS.at(-1)! - timesS[0]!)) / LEARNING_S) || 0
    return { doubt: inView(subject, view, Matrix.mul(covariance, 4 * lacking ** 2)) }
  },
}

/** How far a road's camber, its slope and the accelerometer's bias put the mean vertical from the vehicle's z. */
const ROAD_RAD = radians(2.5)

export const road: Check = {
  name: 'road',
  run: ({ refinement: { fit } }, { name }) =>
    name === 'mount'
      ? {}
      : { doubt: Matrix.diag([ROAD_RAD ** 2, fit.vehicle?.isLevel ? ROAD_RAD ** 2 : 0, 0, 0, 0, 0, 0]) },
}

/** A search that has not come to rest may be some steps from where it would. */
export const search: Check = {
  name: 'search',
  run(subject, view) {
    const left = view.map.mmul(Matrix.columnVector(subject.refinement.solution.step)).mul(3)
    return { doubt: left.mmul(left.transpose()) }
  },
}

/** The filter saw the same data, so the two should not be further apart than both their sigmas allow. */
export const filter: Check = {
  name: 'filter',
  run(subject, view, covariance) {
    const { filter: opinion, radar, settings } = subject
    if (!opinion || view.name !== 'mount') return {}
    const apart = mountDifference(opinion.mount, radar.mount).map((d) => (Number.isFinite(d) ? d : 0))
    const excess = apart.map((d, i) =>
      Math.max(0, d ** 2 / 9 - covariance.get(i, i) - (opinion.covariance.get(i, i) || 0)),
    )
    const doubt = inView(subject, view, Matrix.diag(excess))
    const tolerances = toleranceByAxis(tolerancesOf(settings))
    const disputed = range(7).filter(
      (i) => doubt.get(i, i) > covariance.get(i, i) && Math.abs(apart[i]!) > tolerances[i]!,
    )
    const message =
      `The filter and the refinement disagree on ${axesInWords(disputed)}, so its sigma was widened. ` +
      'Record for longer, with brisker motion and more static targets in view.'
    return { doubt, findings: disputed.length > 0 ? [warning('estimates-disagree', message)] : [] }
  },
}

/** Clocks that are far apart may match as well at another offset. */
export const clocks: Check = {
  name: 'clocks',
  run: (subject, view) => ({
    doubt: inView(subject, view, eitherWay([0, 0, 0, 0, 0, 0, subject.clockDoubtS])),
  }),
}

/** Sigma spans every other mount that fits as well, even along axes that the user's values fix. */
export const rivals: Check = {
  name: 'rivals',
  run(subject, view, covariance) {
    const doubt = Matrix.zeros(7, 7)
    let angleRad = 0
    for (const rival of subject.rivals) {
      const own = view.name === 'mount' ? rival.difference : rival.onVehicle
      const difference = view.ofMount.mmul(Matrix.columnVector(own)).to1DArray()
      // A yaw on the vehicle is stated for the radar as it is taken to stand, and its twin is a roll away.
      if (view.name === 'radar' && Math.abs(difference[0]!) > Math.PI / 2) difference.fill(0, 1, 3)
      if (difference.every((d, i) => d * d <= 4 * (covariance.get(i, i) + doubt.get(i, i)))) continue
      doubt.add(eitherWay(difference))
      angleRad = Math.max(angleRad, vec3.norm(vec3.at(difference)))
    }
    const message = subject.radar.problem.isDriving
      ? 'On level ground an upright radar cannot be told from one that is upside down, unless the vehicle turns among ' +
        "things that stand still. The result is the upright one. Drive some tight turns, or give the radar's roll."
      : `Another mount, ${amountInWords(0, angleRad)} away, fits this motion just as well. Give a rough guess or the ` +
        "radar's roll, or add motion up and down."
    return { doubt, findings: angleRad > Math.PI / 4 ? [warning('ambiguous-mount', message)] : [] }
  },
}

/**
 * Rotations do not add. While one direction may be off by a large angle, the errors about the other two turn
 * into each other and grow by up to π/2. With two directions open, the lever arm may point anywhere as well.
 * A yaw on the vehicle is stated for the radar as it is taken to stand, so its twin does not count there.
 */
export const largeRotation: Check = {
  name: 'large-rotation',
  run({ refinement }, { name, pose, map }, widened) {
    const covariance = name === 'mount' ? widened : carried(map, refinement.solution.covariance)
    const [least = 0, middle = 0, most = 0] = modesOf(covariance.selection(ROTATION, ROTATION)).values
    const mixed = (Math.min(1, most) * Math.min(least + middle, 1)) / 2
    const swung = middle > radians(10) ** 2 ? Math.min(1, middle) * vec3.norm(pose.translationM) ** 2 : 0
    const doubt = Matrix.diag([mixed, mixed, mixed, swung, swung, swung, 0])
    return { doubt: doubt.add(beyondTheSlope(carried(map, refinement.solution.covariance))) }
  },
}

/** From about this sigma on, an angle's errors are up to twice what the curvature at the solution says. */
const CURVED_RAD = radians(8)

function beyondTheSlope(fitted: Matrix): Matrix {
  const { values, vectors } = modesOf(fitted.selection(ROTATION, ROTATION))
  const variance = values[2]!
  const added = Math.min(3 * variance * Math.min(1, variance / CURVED_RAD ** 2), Math.max(0, 1 - variance))
  const axis = Matrix.columnVector([...vectors.getColumn(2), 0, 0, 0, 0])
  return axis.mmul(axis.transpose()).mul(added)
}
