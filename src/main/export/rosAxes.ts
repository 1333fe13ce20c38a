import { axesOf, isRosTopic, turnsOf, type Turns } from '../../shared/axes.ts'
import type { VehiclePose } from '../../shared/calibration/result.ts'
import type { ExportOptions, ExportSubject } from '../../shared/formats.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import type { Mat3 } from '../../shared/math/mat3.ts'
import { fromQuaternion, toQuaternion } from '../../shared/math/rotation.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import type { Pose } from '../engine/lie/se3.ts'

/** Each takes a vector as the sensor sends it to the same vector in its ROS driver's message. */
const TI_TO_ROS: Mat3 = [0, 1, 0, -1, 0, 0, 0, 0, 1]
const AUTOPILOT_TO_ROS: Mat3 = [1, 0, 0, 0, -1, 0, 0, 0, -1]

const matricesOf = ({ turnRadar, turnImu }: Turns): [radar: Mat3, imu: Mat3] => [
  turnRadar ? TI_TO_ROS : mat3.IDENTITY,
  turnImu ? AUTOPILOT_TO_ROS : mat3.IDENTITY,
]

const turned = ({ R, p }: Pose, radar: Mat3, imu: Mat3): Pose => ({
  R: mat3.mul(imu, mat3.mul(R, mat3.transpose(radar))),
  p: mat3.apply(imu, p),
})

export const radarInImu = ({ result }: ExportSubject): Pose => ({
  R: fromQuaternion(result.rotation.xyzw),
  p: result.translation.m,
})

export const toRosAxes = (mount: Pose, turns: Turns): Pose => turned(mount, ...matricesOf(turns))

export function toRecordedAxes(mount: Pose, turns: Turns): Pose {
  const [radar, imu] = matricesOf(turns)
  return turned(mount, mat3.transpose(radar), mat3.transpose(imu))
}

/** The IMU's turn only changes signs, so each axis keeps its sigma and status. */
export function inRosAxes(subject: ExportSubject, options: ExportOptions): ExportSubject {
  const turns = turnsOf(subject.origin, options)
  if (!turns.turnRadar && !turns.turnImu) return subject
  const [radar, imu] = matricesOf(turns)
  const { R, p } = toRosAxes(radarInImu(subject), turns)
  const { rotation, translation, directions, vehicle } = subject.result
  const onVehicle = (pose: VehiclePose, turn: Mat3): VehiclePose => ({
    ...pose,
    xyzw: toQuaternion(mat3.mul(fromQuaternion(pose.xyzw), mat3.transpose(turn))),
  })
  const result = {
    ...subject.result,
    rotation: { ...rotation, xyzw: toQuaternion(R) },
    translation: { ...translation, m: p },
    vehicle: vehicle && { radar: onVehicle(vehicle.radar, radar), imu: onVehicle(vehicle.imu, imu) },
    directions: directions && {
      lookRadar: mat3.apply(radar, directions.lookRadar),
      upImu: mat3.apply(imu, directions.upImu),
    },
  }
  return { ...subject, result }
}

const AS_RECORDED = 'as recorded'
const SENSORS = [
  {
    sensor: 'radar',
    key: 'turnRadar',
    label: 'Radar axes',
    turn: "turned from TI's (x right, y forward) to those of its ROS driver (x forward, y left)",
  },
  {
    sensor: 'imu',
    key: 'turnImu',
    label: 'IMU axes',
    turn: "turned from the autopilot's (y right, z down) to those of ROS and mavros (y left, z up)",
  },
] as const

/** For the heading of a file; `statedTurns` reads them back. */
export function axesStatement(origin: SourceOrigin, options: ExportOptions): string[] {
  const turns = turnsOf(origin, options)
  return SENSORS.map(({ sensor, key, label, turn }) => {
    const isFromRos = isRosTopic(origin[sensor]) && !axesOf(origin[sensor])
    return `${label}: ${turns[key] ? turn : isFromRos ? 'those of its ROS messages' : AS_RECORDED}.`
  })
}

export const turnNotes = (turns: Turns): string[] =>
  SENSORS.filter(({ key }) => turns[key]).map(({ label, turn }) => `${label}: ${turn}.`)

export const isBoresights = (text: string): boolean => text.includes('Radar-IMU calibration by Boresight')

/** False for each sensor that the file's heading leaves as recorded. The first release turned none. */
export function statedTurns(text: string): Partial<Turns> {
  if (!isBoresights(text)) return {}
  const unturned = SENSORS.filter(
    ({ label }) => !text.includes(`${label}: `) || text.includes(`${label}: ${AS_RECORDED}`),
  )
  return Object.fromEntries(unturned.map(({ key }) => [key, false]))
}

/** Which of the radar's own axes its targets lay along, if clearly one. */
export function lookAxis({ result }: ExportSubject): 'x' | 'y' | undefined {
  const [x = 0, y = 0] = result.directions?.lookRadar ?? []
  return x > 0.8 ? 'x' : y > 0.8 ? 'y' : undefined
}

/** A table does not say what made it, but its points show where the radar looks. */
export function axesDoubts(subject: ExportSubject, options: ExportOptions): string[] {
  const { radar } = subject.origin
  if (options.turnRadar !== undefined || isRosTopic(radar) || axesOf(radar)) return []
  return lookAxis(subject) === 'y'
    ? [
        "In this recording the radar looks along its y axis, as in TI's own output. If your ROS driver " +
          "publishes x forward, as TI's does, the rotation is 90° wrong for it: turn the radar's axes.",
      ]
    : []
}
