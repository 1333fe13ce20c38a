import type { Random } from '../../../../shared/math/Random.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { RATE_SPAN_S } from '../../inertial/ImuTrack.ts'
import { readingOf, type Reading } from './blocks/imuFlaws.ts'
import { ACCEL_BIAS, GRAVITY, GYRO_BIAS, STATE_SIZE, VELOCITY } from './Chain.ts'
import { SMOOTHING_S, type Moment, type Path } from './Path.ts'

/** What the estimate of the motion may be wrong by, drawn at random. */
interface PathErrors {
  readings: Reading[]
  at(moment: Moment): { moment: Moment; reading: Reading }
}

export function drawErrors(path: Path, random: Random): PathErrors {
  const { states, pushes, turns } = path.chain.drawErrors(random)
  const { frameGyroDensity, accelDensity } = path.imu.noise
  const white = ([x, y, z]: Vec3, spanS: number): Vec3 =>
    vec3.scale([random.normal(x), random.normal(y), random.normal(z)], 1 / Math.sqrt(spanS))
  const forces = path.links.map(() => white(accelDensity, SMOOTHING_S))
  const readings = path.links.map(({ durationS, unseenS2 }, k) =>
    k === 0 || unseenS2 > 0
      ? readingOf(vec3.ZERO, vec3.ZERO, vec3.ZERO)
      : readingOf(
          vec3.scale(vec3.times(path.shapes.gyro, turns[k]!), path.densities(k).gyro / Math.sqrt(durationS)),
          vec3.scale(pushes[k]!, 1 / durationS),
          vec3.scale(vec3.sub(forces[k]!, forces[k - 1]!), 1 / durationS),
        ),
  )
  const at = (moment: Moment): ReturnType<PathErrors['at']> => {
    const { knot } = moment.probe
    const error = (part: number): Vec3 => vec3.at(states, STATE_SIZE * knot + part)
    const shake = white(frameGyroDensity, RATE_SPAN_S)
    const rate = vec3.sub(shake, error(GYRO_BIAS))
    const force = vec3.add(forces[knot]!, vec3.sub(error(GRAVITY), error(ACCEL_BIAS)))
    return {
      moment: {
        ...moment,
        velocityMps: vec3.add(moment.velocityMps, error(VELOCITY)),
        changeMps2: vec3.add(moment.changeMps2, vec3.add(force, vec3.cross(moment.velocityMps, rate))),
        rateRadS: vec3.add(moment.rateRadS, rate),
        spinUpRadS2: vec3.addScaled(
          moment.spinUpRadS2,
          white(frameGyroDensity, RATE_SPAN_S),
          Math.SQRT2 / SMOOTHING_S,
        ),
      },
      reading: readingOf(shake, vec3.ZERO, vec3.ZERO),
    }
  }
  return { readings, at }
}
