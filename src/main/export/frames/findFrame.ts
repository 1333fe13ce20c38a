import { isRosTopic } from '../../../shared/axes.ts'
import type { SourceOrigin, StreamOrigin } from '../../../shared/origin.ts'
import { baseName } from '../../../shared/paths.ts'
import type { Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { SENSOR_NAMES } from '../../sources/wording.ts'
import { bareFrame } from '../names.ts'

const NAMED_LIKE = { radar: /radar|mmwave/i, imu: /(?<![a-z])imu|imu(?![a-z])/i }
/** Words that tell no sensor from another. */
const COMMON = /^(radar|imu|ti|mmwave|link|base|frame|points?|scan|pcl|cloud|data|raw|csv|sensor|platform)$/
const SIDES = /^(left|right|front|rear|back|cent(er|re)|top|bottom)$/
/** Many drivers stamp their messages with one of these, wherever the sensor sits. */
const OF_THE_ROBOT = /(^|\/)(base_link|base_footprint|base|body|odom|map|world)$/
const MAX_LISTED = 20

const ownWords = (name: string): string[] =>
  (name.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|\d+/gu) ?? [])
    .map((word) => word.toLowerCase())
    .filter((word) => !COMMON.test(word))
    .sort()

/** A topic in full, a file without its folder. */
export const shortName = (stream: StreamOrigin | null | undefined): string =>
  !stream ? '' : isRosTopic(stream) ? stream.name : baseName(stream.name)

export const namedAlike = (a: string, b: string): boolean => ownWords(a).join() === ownWords(b).join()

/** Such as `radar_left` and `radar_right_link`. */
export function onOtherSides(a: string, b: string): boolean {
  const [ofA = [], ofB = []] = [a, b].map((name) => ownWords(name).filter((word) => SIDES.test(word)))
  return !ofA.every((side) => ofB.includes(side)) && !ofB.every((side) => ofA.includes(side))
}

/** The frame that the messages name, else the only one that is named like the sensor. Never a best guess. */
export function guessFrame(
  sensor: Sensor,
  frames: readonly string[],
  origin: SourceOrigin | undefined,
): string | undefined {
  const stream = origin?.[sensor]
  const recorded = bareFrame(stream?.frameId)
  // Drivers left at their defaults often stamp both sensors with one frame.
  const isOwn = bareFrame(origin?.radar?.frameId) !== bareFrame(origin?.imu?.frameId)
  const stamped = frames.find((frame) => isOwn && recorded !== '' && bareFrame(frame) === recorded)
  const likely = frames.filter((frame) => NAMED_LIKE[sensor].test(frame))
  const isVague = OF_THE_ROBOT.test(recorded) && (sensor === 'radar' || likely.length > 0)
  if (stamped !== undefined && !isVague) return stamped
  const names = [recorded, shortName(stream)].filter((name) => ownWords(name).length > 0)
  const fitting =
    likely.length === 1
      ? likely.filter((frame) => !names.some((name) => onOtherSides(name, frame)))
      : likely.filter((frame) => names.some((name) => namedAlike(name, frame)))
  return fitting.length === 1 ? fitting[0] : undefined
}

export function findFrame(
  sensor: Sensor,
  { file, frames }: { file: string; frames: readonly string[] },
  chosen: string | undefined,
  origin: SourceOrigin | undefined,
): string {
  const wanted = bareFrame(chosen)
  const found = wanted
    ? frames.find((frame) => bareFrame(frame) === wanted)
    : guessFrame(sensor, frames, origin)
  if (found !== undefined) return found
  const likely = frames.filter((frame) => NAMED_LIKE[sensor].test(frame))
  const listed = likely.length > 0 ? likely : frames
  const names = listed.slice(0, MAX_LISTED).join(', ') + (listed.length > MAX_LISTED ? ' and more' : '')
  const problem = wanted
    ? `has no frame named ${wanted}`
    : `does not show which frame is the ${SENSOR_NAMES[sensor]}'s`
  throw new UserError(`${file} ${problem}. It has ${names || 'no joints'}. Name one with --${sensor}-frame.`)
}

/** tf2 finds a sensor's pose by the frame that its messages name, and by no other. */
export function stampWarnings(sensor: Sensor, frame: string, origin: SourceOrigin): string[] {
  const recorded = bareFrame(origin[sensor]?.frameId)
  if (recorded === '' || recorded === bareFrame(frame)) return []
  return [
    `The ${SENSOR_NAMES[sensor]}'s messages name the frame ${recorded}, not ${frame}. Have its driver name ${frame}.`,
  ]
}
