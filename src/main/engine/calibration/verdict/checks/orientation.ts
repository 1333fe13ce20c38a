import { amountInWords } from '../../../../../shared/calibration/axes.ts'
import * as mat3 from '../../../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../../../shared/math/rotation.ts'
import * as so3 from '../../../../../shared/math/so3.ts'
import { radians } from '../../../../../shared/math/units.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { mirroredFinding } from '../../alignment.ts'
import { warning, type Check } from '../Check.ts'
import { eitherWay } from '../uncertainty.ts'
import { inView } from './doubts.ts'

export const dopplerSign: Check = {
  name: 'doppler-sign',
  run({ radar, isSignOpen }) {
    if (radar.dopplerSign < 0) return { findings: [mirroredFinding(radar.problem.radar)] }
    const message =
      "This motion cannot check Doppler's sign, which was taken as positive for receding targets. If it is " +
      'not, the radar comes out facing the opposite way: compare the result with the rig, or give a rough guess.'
    return { findings: isSignOpen ? [warning('sign-unchecked', message)] : [] }
  },
}

/** Nobody guesses this badly, so something has the wrong sign. */
const OPPOSITE_RAD = radians(135)
/** Motion that tilts the rig by this much shows its handedness. */
const TILTING = 0.15
const CAUSES =
  "an accelerometer that reads −9.81 upward, a mirrored axis in the radar's driver, or reversed Doppler"

/**
 * On level ground, a wrong sign in either sensor is fitted exactly by a mount that is turned over. The data cannot
 * show that, but the guess can, and so can a radar that comes out upside down.
 */
export const orientation: Check = {
  name: 'orientation',
  run(subject, view) {
    const { radar, settings, refinement } = subject
    const { path } = refinement.fit
    const up = path.up()
    const tilts = path.states.filter(({ g }) => vec3.norm(vec3.cross(vec3.normalize(g), up)) > TILTING)
    const isLevel = radar.problem.isDriving || tilts.length < 0.05 * path.states.length
    const guess = settings.guess?.xyzw && fromQuaternion(settings.guess.xyzw)
    const toGuess = guess ? so3.difference(guess, radar.mount.rotation) : vec3.ZERO
    if (vec3.norm(toGuess) > OPPOSITE_RAD) {
      const message =
        `The result is ${amountInWords(0, vec3.norm(toGuess))} from the guess or the nominal mount. Look at the rig. If the guess ` +
        (isLevel
          ? `is right, the cause is ${CAUSES}. If it is wrong, correct it and calibrate again.`
          : 'is right, the sensors were mixed up.')
      const lever = vec3.scale(radar.mount.translationM, -2)
      const doubt = inView(subject, view, eitherWay([...toGuess, ...lever, 0]))
      return { findings: [warning('against-guess', message)], ...(isLevel && { doubt }) }
    }
    const isUpsideDown = vec3.dot(mat3.apply(radar.mount.rotation, radar.problem.antenna.top), up) < -0.7
    const message = `The radar comes out upside down. If it is not mounted so, the cause is ${CAUSES}: level motion cannot tell.`
    return { findings: isLevel && isUpsideDown && !guess ? [warning('upside-down', message)] : [] }
  },
}
