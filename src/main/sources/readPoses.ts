import type { Finding } from '../../shared/calibration/Finding.ts'
import type { TrajectoryPose } from '../../shared/calibration/result.ts'
import { counted } from '../../shared/figures.ts'
import { UserError } from '../../shared/UserError.ts'
import type { MessageLog } from './containers/MessageLog.ts'
import { openLog } from './containers/openLog.ts'
import { Notes } from './Notes.ts'
import { messageDecoder } from './ros/messageDecoder.ts'
import { headerOf, MalformedMessage, member, numberOf, plainType, vectorOf } from './ros/values.ts'
import { listOf, excerpt } from './wording.ts'

const POSE_TYPES = /^(nav_msgs\/Odometry|geometry_msgs\/(Pose|PoseWithCovariance|Transform)Stamped)$/

interface PoseRequest {
  /** A TUM or EuRoC file, or a ROS recording. */
  path: string
  topic?: string
  /** The caller's flag for `topic`, to be named in messages. */
  topicFlag: string
}

export interface Poses {
  /** In order of time, with unit quaternions. Empty for a ROS recording with no pose topic. */
  poses: TrajectoryPose[]
  /** The file or topic. */
  name: string
  findings: Finding[]
}

function poseOf(message: unknown, receiveS: number): TrajectoryPose {
  const outer = member(message, 'pose') ?? member(message, 'transform')
  const pose = member(outer, 'pose') ?? outer
  const rotation = member(pose, 'orientation') ?? member(pose, 'rotation')
  return {
    timeS: headerOf(message).stampS || receiveS,
    positionM: vectorOf(member(pose, 'position') ?? member(pose, 'translation')),
    xyzw: [...vectorOf(rotation), numberOf(member(rotation, 'w'))],
  }
}

async function posesInLog(log: MessageLog, { path, topic, topicFlag }: PoseRequest, notes: Notes) {
  const topics = log.topics.filter(({ type }) => POSE_TYPES.test(plainType(type)))
  const names = [...new Set(topics.map(({ name }) => name))].sort()
  const chosen =
    topic === undefined && names.length === 1 ? topics[0] : topics.find(({ name }) => name === topic)
  if (names.length === 0 && topic === undefined) return { poses: [], name: path }
  if (!chosen) {
    throw new UserError(
      names.length === 0
        ? `${path} has no pose or odometry topic. Name a TUM or EuRoC file with the true poses.`
        : `${path} has poses on ${listOf(names)}. Choose one with ${topicFlag} NAME.`,
    )
  }
  const decode = await messageDecoder(chosen)
  const poses: (TrajectoryPose | undefined)[] = []
  for await (const { messages } of log.read(new Set([chosen.name]), notes)) {
    for (const { bytes, receiveS } of messages) {
      try {
        poses.push(poseOf(decode(bytes), receiveS))
      } catch (error) {
        if (!(error instanceof MalformedMessage)) throw error
        poses.push(undefined)
      }
    }
  }
  return { poses, name: chosen.name }
}

/** Ground truth for an evaluation. Throws `UserError`. */
export async function readPoses(request: PoseRequest): Promise<Poses> {
  const notes = new Notes()
  const log = await openLog(request.path)
  const { poses: read, name } = log
    ? await posesInLog(log, request, notes).finally(() => log.release?.())
    : { poses: (await import('./csv/poseTable.ts')).posesInTable(request.path, notes), name: request.path }
  // Motion-capture systems write zeros or NaN while they have lost the body.
  const poses = read.flatMap((pose): TrajectoryPose[] => {
    const length = Math.hypot(...(pose?.xyzw ?? []))
    if (!pose || !(Math.abs(length - 1) < 0.02) || !pose.positionM.every(Number.isFinite)) return []
    const [x, y, z, w] = pose.xyzw
    return [{ ...pose, xyzw: [x / length, y / length, z / length, w / length] }]
  })
  if (read.length > 0 && poses.length <= read.length / 2) {
    throw new UserError(
      `${excerpt(name)} does not hold poses with unit quaternions. A TUM file has the columns t x y z qx qy qz qw.`,
    )
  }
  if (poses.length < read.length) {
    const lost = counted(read.length - poses.length, 'pose')
    notes.add(
      'invalid-poses',
      'warning',
      `Left out ${lost} of ${excerpt(name)} with no position or rotation.`,
    )
  }
  return { poses: poses.sort((a, b) => a.timeS - b.timeS), name, findings: notes.findings }
}
