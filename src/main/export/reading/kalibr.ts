import { at } from '../../../shared/math/vec3.ts'
import { found, inverted, optionalNumber, type CalibrationFile, type Recogniser } from './Candidate.ts'
import type { Entry } from './Entry.ts'

export const recogniseKalibr: Recogniser = (mapping) =>
  ['cam', 'radar']
    .filter((sensor) => mapping.has(`T_${sensor}_imu`))
    .map((sensor) => ({ name: mapping.path, read: () => read(mapping, sensor) }))

function read(mapping: Entry, sensor: string): CalibrationFile {
  const transform = mapping.get(`T_${sensor}_imu`)
  const cells = transform.numbers(16)
  if (cells.slice(12).join() !== '0,0,0,1')
    transform.refuse('must end with the row 0, 0, 0, 1. Write it by rows')
  const imuInRadar = {
    rotation: transform.matrix([0, 4, 8].flatMap((row) => at(cells, row))),
    translationM: at(cells.filter((_, i) => i % 4 === 3)),
  }
  const notes = mapping.has('camera_model')
    ? [`${mapping.path} is a camera's entry. It is taken as the radar's.`]
    : []
  return found('kalibr', inverted(imuInRadar), optionalNumber(mapping.get(`timeshift_${sensor}_imu`)), notes)
}
