import rosmsg from '@foxglove/rosmsg'
import common from '@foxglove/rosmsg-msgs-common'
import { MessageWriter as Ros1Writer } from '@foxglove/rosmsg-serialization'
import { MessageWriter as CdrWriter } from '@foxglove/rosmsg2-serialization'
import { pointsOf } from './rig.ts'

// Messages are serialised by Foxglove's libraries, which share nothing with the reader under test.

export const RULE = `\n${'='.repeat(80)}\n`

/** `text` with the standard types that it uses appended, as recorders store it. */
function withDependencies(text, ros2) {
  const standard = ros2 ? common.ros2humble : common.ros1
  const sections = [text]
  const seen = new Set()
  for (const section of sections) {
    for (const [, type] of section.matchAll(/^(\w+\/\w+)/gm)) {
      if (!standard[type] || seen.has(type)) continue
      seen.add(type)
      sections.push(`MSG: ${type}\n${rosmsg.stringify([standard[type]])}`)
    }
  }
  return sections.join(RULE)
}

/** `entries` are `[receiveS, message]`. `text` is needed for a type that is not standard. */
export function topic(name, type, entries, { ros2 = false, text = undefined } = {}) {
  const own = text ?? rosmsg.stringify([(ros2 ? common.ros2humble : common.ros1)[type]])
  const definition = withDependencies(own, ros2)
  const writer = new (ros2 ? CdrWriter : Ros1Writer)(rosmsg.parse(definition, { ros2 }))
  return {
    name,
    type: ros2 ? type.replace('/', '/msg/') : type,
    definition: ros2 ? definition.replace(/^time /gm, 'builtin_interfaces/Time ') : definition,
    encoding: ros2 ? 'cdr' : 'ros1',
    messages: entries.map(([receiveS, message]) => ({ receiveS, bytes: writer.writeMessage(message) })),
  }
}

export function stamp(timeS) {
  const nsec = Math.round((timeS % 1) * 1e6) * 1000
  return { sec: Math.floor(timeS), nsec, nanosec: nsec }
}

export const header = (timeS, seq = 0, frame = 'radar') => ({ seq, stamp: stamp(timeS), frame_id: frame })
export const xyz = ([x, y, z]) => ({ x, y, z })

/** Messages arrive this long after they are stamped. */
export const DELAY_S = 0.03

export const imuMessage = ({ timeS, gyroRadS, accelMps2 }) => ({
  header: header(timeS, 0, 'imu'),
  orientation: { x: 0, y: 0, z: 0, w: 1 },
  angular_velocity: xyz(gyroRadS),
  linear_acceleration: xyz(accelMps2),
  ...Object.fromEntries(
    ['orientation', 'angular_velocity', 'linear_acceleration'].map((name) => [
      `${name}_covariance`,
      Array(9).fill(0),
    ]),
  ),
})

export const entries = (events, message) =>
  events.map((event, i) => [event.timeS + DELAY_S, message(event, i)])

export const imuTopic = (imu, { name = '/imu', ros2 = false } = {}) =>
  topic(name, 'sensor_msgs/Imu', entries(imu, imuMessage), { ros2 })

const DATATYPES = {
  i8: [1, 1, 'setInt8'],
  i16: [3, 2, 'setInt16'],
  f32: [7, 4, 'setFloat32'],
  f64: [8, 8, 'setFloat64'],
}

/** `layout` is such as `x y z v=doppler RCS=snr:i8`: each field's name, the value it holds, and its type. */
export function cloudMessage(
  scan,
  layout,
  { seq = 0, stampS = scan.timeS, bigEndian = false, padding = 0 } = {},
) {
  let step = 0
  const fields = layout.split(' ').map((word) => {
    const [, name, value = name, type = 'f32'] = /^(\w+)(?:=(\w+))?(?::(\w+))?$/.exec(word)
    const [datatype, size, set] = DATATYPES[type]
    return { name, value, datatype, set, count: 1, offset: (step += size) - size }
  })
  step += padding
  const points = pointsOf(scan).map((point) => ({ ...point, tenths: 10 * point.snr }))
  const data = new Uint8Array(points.length * step)
  const view = new DataView(data.buffer)
  points.forEach((point, i) => {
    for (const { set, offset, value } of fields) view[set](i * step + offset, point[value] ?? 77, !bigEndian)
  })
  return {
    header: header(stampS, seq),
    ...{ height: 1, width: points.length, point_step: step, row_step: data.length },
    ...{ fields, data, is_bigendian: bigEndian, is_dense: true },
  }
}

export const TI_CLOUD = 'x y z intensity=snr velocity=doppler'

export const cloudTopic = (
  scans,
  { name = '/radar', layout = TI_CLOUD, ros2 = false, stampOf = undefined, ...options } = {},
) =>
  topic(
    name,
    'sensor_msgs/PointCloud2',
    entries(scans, (scan, seq) =>
      cloudMessage(scan, layout, { seq, stampS: stampOf?.(scan, seq), ...options }),
    ),
    { ros2 },
  )
