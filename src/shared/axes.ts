type Stream = { type: string } | null | undefined

/** Going by the stream's type, which sessions have stored from the first release. */
const AXES_BY_TYPE = [
  [/^ti-uart$/, 'right-forward-up'],
  [/^(mavlink$|HIGHRES_IMU|SCALED_IMU|RAW_IMU|px4_msgs\/|ulog )/, 'forward-right-down'],
] as const

/**
 * Where x, y and z point, for the streams whose ROS driver publishes other axes: x forward, y left, z up.
 * The drivers of VectorNav and Xsens units publish the unit's own axes, unless they are set up otherwise.
 */
export const axesOf = (stream: Stream) => AXES_BY_TYPE.find(([type]) => type.test(stream?.type ?? ''))?.[1]

/** Otherwise its name is a file or port. A bridge without rosapi does not tell the type. */
export const isRosTopic = (stream: Stream): boolean => !!stream && /^(\w+\/\w|$)/.test(stream.type)

/** Which sensors' axes differ between the recording and a file for ROS. */
export interface Turns {
  turnRadar: boolean
  turnImu: boolean
}

export const turnsOf = (
  origin: { radar: Stream; imu: Stream } | undefined,
  chosen: Partial<Turns> = {},
): Turns => ({
  turnRadar: chosen.turnRadar ?? axesOf(origin?.radar) === 'right-forward-up',
  turnImu: chosen.turnImu ?? axesOf(origin?.imu) === 'forward-right-down',
})
