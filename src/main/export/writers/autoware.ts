import { apply, mul } from '../../engine/math/mat3.ts'
import { fromQuaternion, fromRollPitchYaw, toRollPitchYaw } from '../../engine/math/rotation.ts'
import { add, at } from '../../engine/math/vec3.ts'
import type { ExportOptions, ExportSubject } from '../formats.ts'
import { heading, offsetNote } from '../heading.ts'
import { frameName, framesOf, requireDistinct } from '../names.ts'
import { commented, decimal, indented, quoted } from '../text.ts'

export const AUTOWARE_KEYS = ['x', 'y', 'z', 'roll', 'pitch', 'yaw'] as const

export function writeAutoware(subject: ExportSubject, options: ExportOptions): string {
  const { rotation, translation } = subject.result
  const { imu, radar } = framesOf(subject, options)
  const kit = frameName(options.kitFrame, 'sensor_kit_base_link')
  requireDistinct([kit, imu, radar])
  const imuInKit = options.imuInKit ?? [0, 0, 0, 0, 0, 0]
  const imuAttitude = fromRollPitchYaw(at(imuInKit, 3))
  const radarInKit = [
    ...add(at(imuInKit), apply(imuAttitude, translation.m)),
    ...toRollPitchYaw(mul(imuAttitude, fromQuaternion(rotation.xyzw))),
  ]
  const entry = (frame: string, pose: readonly number[]): string[] => [
    `${quoted(frame)}:`,
    ...indented(AUTOWARE_KEYS.map((key, i) => `${key}: ${decimal(pose[i] ?? 0)}`)),
  ]
  return commented(
    [
      ...heading(subject),
      ...(options.imuInKit
        ? ["The radar's entry holds only together with the IMU's entry below."]
        : [
            "THE IMU'S POSE IN THE KIT WAS NOT GIVEN, so the IMU is taken to be the kit's origin. If your kit's",
            "entry for the IMU is not all zeros, the radar's entry is wrong for it: export again with that pose.",
          ]),
      offsetNote(subject),
    ],
    [`${quoted(kit)}:`, ...indented([...entry(imu, imuInKit), ...entry(radar, radarInKit)])],
  )
}
