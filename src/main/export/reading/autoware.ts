import * as se3 from '../../engine/lie/se3.ts'
import type { Pose } from '../../engine/lie/se3.ts'
import { poseOfSix, seemsInDegrees } from '../frames/FrameTree.ts'
import { AUTOWARE_KEYS } from '../writers/autoware.ts'
import { found, namesImu, type Recogniser } from './Candidate.ts'
import type { Entry } from './Entry.ts'

/** A parent frame with the poses of its sensors. The IMU is one of them, or is the parent itself. */
export const recogniseAutoware: Recogniser = (parent, chosen) => {
  const sensors = parent.children.filter(([, entry]) => entry.has('x') && entry.has('roll'))
  const imuFrame = [chosen.imuFrame, chosen.origin?.imu?.frameId].find((frame) =>
    sensors.some(([name]) => name === frame),
  )
  const options = { imu: chosen.imu ?? imuFrame }
  const imus = sensors.filter(([name]) => namesImu(name, options))
  function kitInImu(): Pose {
    const [imu, another] = imus
    if (imu && !another) return se3.inverse(poseOf(imu[1]))
    if (!imu && namesImu(parent.path, options)) return se3.IDENTITY
    const names = sensors.map(([name]) => name).join(', ')
    return parent.refuse(`does not show which frame is the IMU (it has ${names}). Name it with --file-imu`)
  }
  return sensors
    .filter(([name]) => !namesImu(name, options))
    .map(([name, entry]) => ({
      name,
      read() {
        const { R, p } = se3.mul(kitInImu(), poseOf(entry))
        return found('autoware', { rotation: R, translationM: p })
      },
    }))
}

function poseOf(entry: Entry): Pose {
  const values = entry.named('', AUTOWARE_KEYS)
  if (seemsInDegrees(values.slice(3))) entry.refuse('seems to be in degrees. Give radians')
  return poseOfSix(values)
}
