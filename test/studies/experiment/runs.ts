import { mountOf } from '../../../src/main/engine/calibration/estimate.ts'
import type { MatcherName } from '../../../src/main/engine/calibration/settings.ts'
import type { Accuracy } from '../../../src/main/engine/evaluation/accuracy.ts'
import {
  angleErrorDeg,
  classify,
  CONVERGED_DEG,
  misaligned,
  type Convergence,
} from '../../../src/main/engine/evaluation/convergence.ts'
import { evaluate } from '../../../src/main/engine/evaluation/evaluate.ts'
import { filterInputOf } from '../../../src/main/engine/evaluation/filterInput.ts'
import type { GroundTruth } from '../../../src/main/engine/evaluation/groundTruth.ts'
import type { FilterInput } from '../../../src/main/engine/filter/tracking.ts'
import type { Variant } from '../../../src/main/engine/filter/variants.ts'
import { toQuaternion } from '../../../src/main/engine/math/rotation.ts'
import { degrees } from '../../../src/main/engine/math/units.ts'
import type { Vec3 } from '../../../src/main/engine/math/vec3.ts'
import type { SensorEvent } from '../../../src/main/engine/samples.ts'
import { assessEvents } from '../../support/realBag.ts'

/** The mount in `start` is the right one. */
export interface Sequence extends FilterInput {
  /** The events as recorded, where they differ from those that a filter alone is given. */
  recorded?: SensorEvent[]
  truth?: GroundTruth
}

export interface Run {
  convergence: Convergence
  errorDeg: number
  accuracy: Accuracy | null
  /** Ended further off than three times its own sigma, and more than 5°. */
  overconfident: boolean
}

export interface Method {
  label: string
  run(sequence: Sequence, startErrorRad: Vec3, matcher: MatcherName): Run
}

function runOf(errorsDeg: number[], covariance: ArrayLike<number>, accuracy: Accuracy | null): Run {
  const errorDeg = errorsDeg.at(-1)!
  const sigmaDeg = degrees(Math.sqrt(covariance[0]! + covariance[8]! + covariance[16]!))
  const convergence = classify(errorsDeg)
  return { convergence, errorDeg, accuracy, overconfident: errorDeg > Math.max(CONVERGED_DEG, 3 * sigmaDeg) }
}

export const filterAlone = (variant: Variant, startSigmaRad?: number): Method => ({
  label: variant.label,
  run(sequence, startErrorRad, matcher) {
    const { angleErrorsDeg, odometry, accuracy } = evaluate(sequence, {
      variant,
      matcher,
      startErrorRad,
      startSigmaRad,
      truth: sequence.truth,
    })
    return runOf(angleErrorsDeg, odometry.estimate.mountCovariance, accuracy)
  },
})

/** It is told nothing but the wrong rotation, as its guess. Its path is the EqF's, from the mount that it found. */
export const PIPELINE: Method = {
  label: 'Pipeline',
  run({ events, recorded, start, truth }, startErrorRad, matcher) {
    const guess = misaligned(start, startErrorRad).mount.rotation
    const assessment = assessEvents(recorded ?? events, { guess: { xyzw: toQuaternion(guess) }, matcher })
    const { result } = assessment
    const input = filterInputOf(assessment)
    const errorsDeg = [guess, mountOf(result).rotation].map((rotation) =>
      angleErrorDeg(rotation, start.mount.rotation),
    )
    return runOf(
      errorsDeg,
      result.covariance,
      input && truth ? evaluate(input, { matcher, truth }).accuracy : null,
    )
  },
}
