import { apply, mul } from '../../engine/math/mat3.ts'
import { fromRollPitchYaw } from '../../engine/math/rotation.ts'
import { add, at } from '../../engine/math/vec3.ts'
import { AUTOWARE_KEYS } from '../writers/autoware.ts'
import { found, inverted, namesImu, type Placement, type Recogniser } from './Candidate.ts'
import type { Entry } from './Entry.ts'

/** A parent frame with the poses of its sensors. The IMU is one of them, or is the parent itself. */
export const recogniseAutoware: Recogniser = (parent, options) => {
  const sensors = parent.children.filter(([, entry]) => entry.has('x') && entry.has('roll'))
  const imus = sensors.filter(([name]) => namesImu(name, options))
  function kitInImu(): Placement {
    const [imu, another] = imus
    if (imu && !another) return inverted(poseOf(imu[1]))
    if (!imu && namesImu(parent.path, options))
      return { rotation: fromRollPitchYaw([0, 0, 0]), translationM: [0, 0, 0] }
    const names = sensors.map(([name]) => name).join(', ')
    return parent.refuse(`does not show which frame is the IMU (it has ${names}). Name it with --file-imu`)
  }
  return sensors
    .filter(([name]) => !namesImu(name, options))
    .map(([name, entry]) => ({
      name,
      read() {
        const [kit, radar] = [kitInImu(), poseOf(entry)]
        return found('autoware', {
          rotation: mul(kit.rotation, radar.rotation),
          translationM: add(kit.translationM, apply(kit.rotation, radar.translationM)),
        })
      },
    }))
}

function poseOf(entry: Entry): Placement {
  const values = entry.named('', AUTOWARE_KEYS)
  const angles = at(values, 3)
  if (angles.some((angle) => Math.abs(angle) > 6.3)) entry.refuse('seems to be in degrees. Give radians')
  return { rotation: fromRollPitchYaw(angles), translationM: at(values) }
}
