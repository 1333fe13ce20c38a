// One rig's data, as the topics and tables of other people's drivers.
import { mcapBytes } from './containers.ts'
import { cloudTopic, entries, topic } from './messages.ts'
import { fileWith, readAll } from './recordings.ts'
import { pointsOf, rigData } from './rig.ts'

export const { imu, scans } = rigData()
export const ros2 = true
export const radar = cloudTopic(scans, { ros2 })
export const microseconds = ({ timeS }) => Math.round(timeS * 1e6)
export const csv = (head, rows) => [head, ...rows.map((row) => row.join())].join('\n') + '\n'
export const radarCsv = csv(
  't,x,y,z,doppler,snr',
  scans.flatMap((scan) =>
    pointsOf(scan).map(({ x, y, z, doppler, snr }) => [scan.timeS, x, y, z, doppler, snr]),
  ),
)
export const own = (text, message, { name = '/device', type = 'acme_msgs/Data', samples = imu } = {}) =>
  topic(name, type, entries(samples, message), { ros2, text: text.replaceAll('; ', '\n') })
export const read = async (topics, options) => readAll(fileWith(await mcapBytes([...topics, radar])), options)

export const combined = (sample) => ({
  timestamp: microseconds(sample),
  gyro_rad: sample.gyroRadS,
  accelerometer_m_s2: sample.accelMps2,
})
export const COMBINED =
  'uint64 timestamp; float32[3] gyro_rad; uint32 gyro_integral_dt; int32 accelerometer_timestamp_relative; ' +
  'float32[3] accelerometer_m_s2; uint32 accelerometer_integral_dt'
export const px4 = (tail = '', message = combined) =>
  own(COMBINED + tail, message, { name: '/fmu/out/sensor_combined', type: 'px4_msgs/SensorCombined' })
