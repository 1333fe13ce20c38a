import type { FormatName } from '../../../shared/formats.ts'
import { UserError } from '../../../shared/UserError.ts'
import * as se3 from '../../engine/lie/se3.ts'
import type { Pose } from '../../engine/lie/se3.ts'
import { findFrame, guessFrame, stampWarnings } from '../frames/findFrame.ts'
import { FrameTree, poseOfSix, sixOfPose, type Joint } from '../frames/FrameTree.ts'
import { bareFrame } from '../names.ts'
import { checkImuInKit } from '../parentFrame.ts'
import { axesDoubts, inRosAxes, radarInImu } from '../rosAxes.ts'
import { offsetNote } from '../timing.ts'
import type { Edit } from './edits.ts'
import { describeMove, ifReadable, Refusal, type Entrant, type Update } from './Update.ts'

/** Stands for an IMU that the file does not hold. No file's frame has such a name. */
const GIVEN_IMU = 'the IMU'

interface TreeFormat<J> {
  format: FormatName
  edit(joint: J, pose: Pose): Edit[]
  /** The six values as the format writes them. */
  lines(values: number[]): string[]
}

/** Sets each radar's own joint so that the path from the IMU to the radar is the mount. No other joint changes. */
export function updateTree<J extends Joint>(
  original: FrameTree<J>,
  entrants: readonly Entrant[],
  kind: TreeFormat<J>,
): Update {
  const update: Update = {
    format: kind.format,
    edits: [],
    summary: [],
    warnings: [],
    used: ['radarFrame', 'imuFrame'],
  }
  const mounts = entrants.map((entrant) => ({
    ...entrant,
    pose: radarInImu(inRosAxes(entrant.subject, entrant.options)),
  }))
  const paste = (title: string, pose: Pose) => ['', title, ...kind.lines(sixOfPose(pose))]
  const pasteFromImu = mounts.flatMap(({ subject, pose }) =>
    paste(
      `To paste, for a radar that hangs directly from the IMU${mounts.length > 1 ? ` (${subject.origin.radar?.name ?? ''})` : ''}:`,
      pose,
    ),
  )
  const placed: { joint: J; pose: Pose }[] = []
  try {
    let tree = new FrameTree<Joint>(original.file, original.joints)
    const radars = radarFrames(original, entrants)
    // A radar that hangs from another must be placed after it.
    const order = mounts
      .map((mount, i) => ({ ...mount, radar: radars[i] ?? '' }))
      .sort((a, b) => original.lineage(a.radar).length - original.lineage(b.radar).length)
    for (const entrant of order) {
      const { radar } = entrant
      const joint = original.jointOf(radar)
      const { imu, given } = imuOf(original, entrant, joint?.parent ?? radar)
      if (given) update.used.push('kitFrame', 'imuInKit')
      const whole = new FrameTree(tree.file, [...tree.joints, ...(given ? [given] : [])])
      if (!joint || radars.some((each) => whole.lineage(imu).includes(each))) {
        throw new UserError(`In ${tree.file}, no joint of the radar's own lies between ${imu} and ${radar}.`)
      }
      const pose = se3.mul(whole.poseIn(joint.parent, imu), entrant.pose)
      const { summary, warnings } = describeMove(
        radar,
        ifReadable(() => joint.pose()),
        pose,
      )
      const riders = tree.joints.filter(({ parent, child }) => parent === radar && !radars.includes(child))
      update.summary.push(
        `${summary} It hangs from ${joint.parent}, and is placed against ${imu}.`,
        offsetNote(entrant.subject),
      )
      const { origin } = entrant.subject
      update.warnings.push(
        ...axesDoubts(entrant.subject, entrant.options),
        ...warnings,
        ...stampWarnings('radar', radar, origin),
        ...(given ? [] : stampWarnings('imu', imu, origin)),
      )
      if (riders.length > 0)
        update.summary.push(
          `What hangs from ${radar} moves with it: ${riders.map(({ child }) => child).join(', ')}.`,
        )
      placed.push({ joint, pose })
      tree = new FrameTree(
        tree.file,
        tree.joints.map((each) => (each === joint ? { ...joint, pose: () => pose } : each)),
      )
    }
  } catch (error) {
    throw new Refusal(error, pasteFromImu)
  }
  try {
    return { ...update, edits: placed.flatMap(({ joint, pose }) => kind.edit(joint, pose)) }
  } catch (error) {
    throw new Refusal(
      error,
      placed.flatMap(({ joint, pose }) => paste(`To paste, for ${joint.child} in ${joint.parent}:`, pose)),
    )
  }
}

function radarFrames(tree: FrameTree, entrants: readonly Entrant[]): string[] {
  const frameIds = entrants.map(({ subject }) => subject.origin.radar?.frameId)
  const frames = entrants.map(({ subject: { origin }, options }, i) => {
    // A frame that several radars share tells none of them apart.
    const isShared = frameIds.filter((id) => id === frameIds[i]).length > 1
    const radar = origin.radar && { ...origin.radar, frameId: isShared ? undefined : frameIds[i] }
    return findFrame('radar', tree, options.radarFrame, { ...origin, radar })
  })
  const twice = frames.find((frame, i) => frames.indexOf(frame) !== i)
  if (twice === undefined) return frames
  throw new UserError(
    `Two radars would go into ${twice} of ${tree.file}. Name each one's frame with --radar-frame.`,
  )
}

/** The file's own IMU. Only a file that has none takes its pose from the user. */
function imuOf(
  tree: FrameTree,
  { subject, options }: Entrant,
  radarsParent: string,
): { imu: string; given?: Joint } {
  const { imuFrame, imuInKit, kitFrame } = options
  const isInFile = imuFrame
    ? tree.frames.some((frame) => bareFrame(frame) === bareFrame(imuFrame))
    : guessFrame('imu', tree.frames, subject.origin) !== undefined
  if (isInFile || !imuInKit) return { imu: findFrame('imu', tree, imuFrame, subject.origin) }
  checkImuInKit(imuInKit)
  const parent = kitFrame?.trim() || radarsParent
  return { imu: GIVEN_IMU, given: { parent, child: GIVEN_IMU, pose: () => poseOfSix(imuInKit) } }
}
