import type { Vec3 } from '../../../shared/math/vec3.ts'

/** A decoded message, whether from bytes, JSON or CBOR. Nothing about its shape can be assumed. */
export type Message = Record<string, unknown>

/** One message is not what its type says. Readers skip it and report how many there were. */
export class MalformedMessage extends Error {}

export const isMessage = (value: unknown): value is Message =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value)

export const member = (value: unknown, name: string): unknown => (isMessage(value) ? value[name] : undefined)

/** NaN for anything else, such as the null that stands for NaN in JSON. */
export const numberOf = (value: unknown): number =>
  typeof value === 'number' ? value : typeof value === 'bigint' ? Number(value) : NaN

export const vectorOf = (value: unknown): Vec3 =>
  isMessage(value) ? [numberOf(value.x), numberOf(value.y), numberOf(value.z)] : [NaN, NaN, NaN]

/** A ROS 1 or ROS 2 time, in any of its spellings; 0 if there is none. */
function secondsOf(time: unknown): number {
  if (!isMessage(time)) return 0
  const seconds = numberOf(time.sec ?? time.secs) + numberOf(time.nanosec ?? time.nsec ?? time.nsecs) / 1e9
  return Number.isFinite(seconds) ? seconds : 0
}

export interface Header {
  /** 0 if unset. */
  stampS: number
  /** ROS 1 only. */
  seq?: number
  frameId?: string
}

/** The message's header, or the message itself if it is one. */
export function headerOf(message: unknown): Header {
  const header = isMessage(message) ? (message.header ?? message) : undefined
  if (!isMessage(header)) return { stampS: 0 }
  const { seq, stamp, frame_id: frameId } = header
  return {
    stampS: secondsOf(stamp),
    seq: typeof seq === 'number' ? seq : undefined,
    frameId: typeof frameId === 'string' && frameId !== '' ? frameId : undefined,
  }
}

/** `sensor_msgs/msg/Imu`, `sensor_msgs::msg::Imu` and `sensor_msgs/Imu` are one type. */
export const plainType = (type: string): string => type.replaceAll('::', '/').replace('/msg/', '/')
