import { findFrame } from '../frames/findFrame.ts'
import { parseUrdf } from '../frames/parseUrdf.ts'
import { requireDistinct } from '../names.ts'
import { found, type CalibrationFile, type ReadOptions } from './Candidate.ts'

export function readUrdf(text: string, file: string, options: ReadOptions): CalibrationFile {
  const tree = parseUrdf(text, file)
  const chosen = { radar: options.radar ?? options.radarFrame, imu: options.imu ?? options.imuFrame }
  const radar = findFrame('radar', tree, chosen.radar, options.origin)
  const imu = findFrame('imu', tree, chosen.imu, options.origin)
  requireDistinct([imu, radar])
  const { R, p } = tree.poseIn(imu, radar)
  const notes = chosen.radar && chosen.imu ? [] : [`${radar} is taken as the radar, ${imu} as the IMU.`]
  return found('urdf', { rotation: R, translationM: p }, undefined, notes)
}
