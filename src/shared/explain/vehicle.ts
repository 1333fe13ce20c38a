import { topOf } from '../calibration/axes.ts'
import { rigAxes } from '../calibration/describe.ts'
import type { AxisStatus, CalibrationResult, VehiclePose } from '../calibration/result.ts'
import { SIGMAS_TO_CONVERGE } from '../calibration/settings.ts'
import { fixed } from '../figures.ts'
import * as mat3 from '../math/mat3.ts'
import { fromQuaternion } from '../math/rotation.ts'
import { sum } from '../math/statistics.ts'
import { degrees } from '../math/units.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'

/** An angle takes the status of each of the vehicle's axes that has more than this part in it. */
const NOTABLE_PART = 0.2

export interface Angle {
  deg: number
  sigmaDeg: number
  status: AxisStatus
}

/** Of one of a sensor's axes: yaw is positive to the left, tilt upward, and roll clockwise as seen from behind. */
export interface Aim {
  yaw: Angle
  tilt: Angle
  roll: Angle
}

export interface VehicleRow {
  sensor: 'Radar' | 'IMU'
  name: string
  /** Both are absent where the drive said nothing of it. */
  value?: string
  sigma?: string
  status: AxisStatus
}

export interface VehicleInWords {
  /** Where the radar looks. */
  headline: string
  /** The IMU's pose, and how far ahead of the axle both are. */
  details: string[]
  rows: VehicleRow[]
  radar: Aim
}

export const VEHICLE_READING =
  'Yaw is positive to the left, tilt upward, and roll clockwise as seen from behind the sensor. ' +
  'The axle is the one that does not steer.'

function aimOf({ xyzw, sigmaDeg, status }: VehiclePose, front: Vec3, top: Vec3, toleranceDeg: number): Aim {
  const [look, over] = [mat3.apply(fromQuaternion(xyzw), front), mat3.apply(fromQuaternion(xyzw), top)]
  const yawRad = Math.atan2(look[1], look[0])
  const tiltRad = Math.atan2(look[2], Math.hypot(look[0], look[1]))
  const level: Vec3 = [Math.cos(yawRad), Math.sin(yawRad), 0]
  const left: Vec3 = [-level[1], level[0], 0]
  /** `parts` say how it follows turns about the vehicle's axes. Those that count much may err together. */
  const angle = (rad: number, parts: Vec3): Angle => {
    const axes = status.map((own, i) => {
      const part = Math.abs(parts[i] ?? 0)
      return { own, isNotable: part > NOTABLE_PART, sigma: part * (sigmaDeg[i] ?? 0) }
    })
    const notable = axes.filter(({ isNotable }) => isNotable)
    const total = Math.hypot(
      sum(notable.map(({ sigma }) => sigma)),
      ...axes.map(({ isNotable, sigma }) => (isNotable ? 0 : sigma)),
    )
    const worst = (['unobservable', 'weak'] as const).find((kind) => notable.some(({ own }) => own === kind))
    return {
      deg: degrees(rad),
      sigmaDeg: total,
      status: worst ?? (SIGMAS_TO_CONVERGE * total > toleranceDeg ? 'weak' : 'converged'),
    }
  }
  return {
    yaw: angle(yawRad, vec3.addScaled([0, 0, 1], level, -Math.tan(tiltRad))),
    tilt: angle(tiltRad, left),
    roll: angle(
      Math.atan2(-vec3.dot(over, left), vec3.dot(over, vec3.cross(look, left))),
      vec3.scale(level, 1 / Math.cos(tiltRad)),
    ),
  }
}

function heading({ deg }: Angle): string {
  const size = fixed(Math.abs(deg), 1)
  if (size === '0.0') return 'straight ahead'
  if (size === '180.0') return 'straight back'
  return `${size}° to the ${deg > 0 ? 'left' : 'right'} of straight ahead`
}

/** The sensors against the vehicle. The radar's angles are those of the axis that it looks along, whichever that is. */
export function vehicleInWords({
  vehicle,
  directions,
  verdict,
  tolerances,
}: CalibrationResult): VehicleInWords | undefined {
  if (!vehicle) return undefined
  const { ahead, up, front } = rigAxes(directions)
  const radar = aimOf(vehicle.radar, front, topOf(front), tolerances.rotationDeg)
  const imu = aimOf(vehicle.imu, ahead, up, tolerances.rotationDeg)
  const doubt = (status: AxisStatus): string =>
    verdict === 'fail' ? ' (not trusted)' : status === 'weak' ? ' (not settled)' : ''
  const isKnown = ({ status }: { status: AxisStatus }): boolean => status !== 'unobservable'
  const isInverted = isKnown(radar.roll) && Math.abs(radar.roll.deg) > 135
  const imuAxis = ahead[0] === 0 ? 'y' : 'x'
  const place = (name: string, { aheadOfAxle: { m, status } }: VehiclePose): string[] =>
    isKnown({ status })
      ? [
          `The ${name} is ${fixed(Math.abs(m), 2)} m ${m < 0 ? 'behind' : 'ahead of'} the axle${doubt(status)}.`,
        ]
      : []
  return {
    headline: isKnown(radar.yaw)
      ? `The radar looks ${heading(radar.yaw)}${isInverted ? ', upside down' : ''}${doubt(radar.yaw.status)}.`
      : 'This drive did not show where the radar looks.',
    details: [
      ...(isKnown(imu.yaw)
        ? [`The IMU's ${imuAxis} axis points ${heading(imu.yaw)}${doubt(imu.yaw.status)}.`]
        : []),
      ...place('radar', vehicle.radar),
      ...place('IMU', vehicle.imu),
    ],
    rows: [...rowsOf('Radar', radar, vehicle.radar), ...rowsOf('IMU', imu, vehicle.imu)],
    radar,
  }
}

function rowsOf(sensor: VehicleRow['sensor'], aim: Aim, { aheadOfAxle }: VehiclePose): VehicleRow[] {
  const row = (
    name: string,
    value: number,
    sigma: number,
    status: AxisStatus,
    shown: (n: number) => string,
  ) => ({
    sensor,
    name,
    status,
    ...(status !== 'unobservable' && { value: shown(value), sigma: shown(sigma) }),
  })
  const angle = (name: string, { deg, sigmaDeg, status }: Angle) =>
    row(name, deg, sigmaDeg, status, (value) => `${fixed(value, 2)}°`)
  return [
    angle('Yaw', aim.yaw),
    angle('Tilt', aim.tilt),
    angle('Roll', aim.roll),
    row(
      'Ahead of the axle',
      aheadOfAxle.m,
      aheadOfAxle.sigmaM,
      aheadOfAxle.status,
      (m) => `${fixed(m, 3)} m`,
    ),
  ]
}
