import type { Matrix } from 'ml-matrix'
import type { Finding } from '../../../../shared/calibration/Finding.ts'
import type { Mount } from '../../../../shared/calibration/Mount.ts'
import type { SensorFlaws } from '../../../../shared/calibration/result.ts'
import type { CalibrationSettings } from '../../../../shared/calibration/settings.ts'
import type { Doubts } from '../choice/rivals.ts'
import type { RadarFit } from '../refinement/RadarFit.ts'
import type { Refinement } from '../refinement/refine.ts'

/** All that is known of one radar's fit. */
export interface Case extends Doubts {
  refinement: Refinement
  radar: RadarFit
  settings: CalibrationSettings
  sensors: SensorFlaws
  /** The EqF's own estimate. Null while only faults are looked for. */
  filter: { mount: Mount; covariance: Matrix } | null
  /** How far away far-apart clocks match as well; 0 if nowhere. */
  clockDoubtS: number
}

/** Seven axes that hang on the parameters: the mount, or a sensor's pose on the vehicle. */
export interface View {
  name: 'mount' | 'radar' | 'imu'
  pose: Mount
  /** Their Jacobian by all parameters, and by this radar's mount. */
  map: Matrix
  ofMount: Matrix
}

export interface Outcome {
  /** To add to the view's covariance. */
  doubt?: Matrix
  /** Only those for the mount are reported. */
  findings?: Finding[]
}

/** One reason not to take the fit at its word. Its name stands in the budget of each axis that it widens. */
export interface Check {
  name: string
  /** `covariance` holds the doubts of the checks before it. */
  run(subject: Case, view: View, covariance: Matrix): Outcome
}

export const error = (code: string, message: string): Outcome => ({
  findings: [{ code, severity: 'error', message }],
})
export const warning = (code: string, message: string): Finding => ({ code, severity: 'warning', message })
