import { fromRollPitchYaw, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { at } from '../../../shared/math/vec3.ts'
import { UserError } from '../../../shared/UserError.ts'
import * as se3 from '../../engine/lie/se3.ts'
import type { Pose } from '../../engine/lie/se3.ts'

/** Of x, y, z, roll, pitch and yaw. */
export const poseOfSix = (values: readonly number[]): Pose => ({
  R: fromRollPitchYaw(at(values, 3)),
  p: at(values),
})

export const sixOfPose = ({ R, p }: Pose): number[] => [...p, ...toRollPitchYaw(R)]

/** More than a full turn is no angle that anybody means in radians. */
export const seemsInDegrees = (angles: readonly number[]): boolean =>
  angles.some((angle) => Math.abs(angle) > 6.3)

export interface Joint {
  parent: string
  child: string
  /** The child's pose in the parent. It is read only when needed, so that a fault elsewhere does not matter. */
  pose(): Pose
}

/** The frames of a robot description or a sensor kit. */
export class FrameTree<J extends Joint = Joint> {
  readonly file: string
  readonly joints: readonly J[]

  constructor(file: string, joints: readonly J[]) {
    this.file = file
    this.joints = joints
  }

  get frames(): string[] {
    return [...new Set(this.joints.flatMap(({ parent, child }) => [parent, child]))]
  }

  jointOf(frame: string): J | undefined {
    const [joint, another] = this.joints.filter(({ child }) => child === frame)
    if (!another) return joint
    throw new UserError(`${this.file} places ${frame} more than once, so its pose is not certain.`)
  }

  /** The frame itself, its parent, and so on up to the root. */
  lineage(frame: string): string[] {
    const frames = [frame]
    for (let joint = this.jointOf(frame); joint; joint = this.jointOf(joint.parent)) {
      if (frames.includes(joint.parent)) throw new UserError(`In ${this.file}, ${frame} hangs in a loop.`)
      frames.push(joint.parent)
    }
    return frames
  }

  /** Only the joints between the two are read: they may ride on a part that moves. */
  poseIn(base: string, frame: string): Pose {
    const [ofBase, ofFrame] = [this.lineage(base), this.lineage(frame)]
    const shared = ofBase.find((name) => ofFrame.includes(name))
    if (shared === undefined) {
      throw new UserError(`No chain of joints in ${this.file} leads from ${base} to ${frame}.`)
    }
    const inShared = (lineage: string[]): Pose =>
      lineage
        .slice(0, lineage.indexOf(shared))
        .reduce((pose, name) => se3.mul(this.jointOf(name)?.pose() ?? se3.IDENTITY, pose), se3.IDENTITY)
    return se3.mul(se3.inverse(inShared(ofBase)), inShared(ofFrame))
  }
}
