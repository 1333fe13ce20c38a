import { parseXml, XmlElement } from '@rgrove/parse-xml'
import { fromQuaternion } from '../../../shared/math/rotation.ts'
import { at } from '../../../shared/math/vec3.ts'
import { messageOf, UserError } from '../../../shared/UserError.ts'
import type { Pose } from '../../engine/lie/se3.ts'
import { FrameTree, poseOfSix, seemsInDegrees, type Joint } from './FrameTree.ts'

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const SUBSTITUTION = /\$[{(]/
/** What may stand around a joint. Those in `gazebo`, `transmission` and `ros2_control` only refer to one. */
const WRAPPERS = ['xacro:macro', 'xacro:if', 'xacro:unless']

export interface UrdfJoint extends Joint {
  element: XmlElement
  /** Throws unless the joint is fixed and the file itself gives its numbers. */
  literalOrigin(): XmlElement | undefined
}

export const isXml = (text: string): boolean => /^\s*</.test(text)

export const elementsOf = (parent: XmlElement, name?: string): XmlElement[] =>
  parent.children
    .filter((node) => node instanceof XmlElement)
    .filter((node) => node.name === (name ?? node.name))

/** A URDF, or as much of a xacro file as can be known without running it. Offsets are those of `text`. */
export function parseUrdf(text: string, file: string): FrameTree<UrdfJoint> {
  const robot = rootOf(text, file)
  if (robot?.name !== 'robot') {
    throw new UserError(`${file} is XML, but not a URDF: it has no <robot>. Name the robot's description.`)
  }
  const jointsIn = (parent: XmlElement): XmlElement[] =>
    elementsOf(parent).flatMap((element) =>
      element.name === 'joint' ? [element] : WRAPPERS.includes(element.name) ? jointsIn(element) : [],
    )
  return new FrameTree(
    file,
    jointsIn(robot).flatMap((element) => jointOf(element, text, file) ?? []),
  )
}

function rootOf(text: string, file: string): XmlElement | null {
  // ROS takes `--` in a comment and space before the declaration, which XML forbids. Offsets must count code units.
  const lenient = text
    .replace(/<!\[CDATA\[.*?(?:]]>|$)|<!--.*?(?:-->|$)|^\s*<\?xml\s.*?\?>/gs, (part) =>
      part.replace(/[^\n]/g, ' '),
    )
    .replace(/[\ud800-\udfff]/g, '\ufffd')
  try {
    return parseXml(lenient, { includeOffsets: true, ignoreUndefinedEntities: true }).root
  } catch (error) {
    const cause = messageOf(error).replace(/\n.*/s, '').slice(0, 200)
    throw new UserError(`${file} is not valid XML: ${cause}. Correct it.`, { cause: error })
  }
}

function jointOf(element: XmlElement, text: string, file: string): UrdfJoint | undefined {
  const [parent, child] = ['parent', 'child'].map((role) => elementsOf(element, role)[0]?.attributes.link)
  if (!parent || !child) return undefined
  function refuse(problem: string): never {
    const line = text.slice(0, element.start).split(/\r\n?|\n/).length
    throw new UserError(`${file}, line ${line}: the joint of ${child} ${problem}.`)
  }
  function literalOrigin(): XmlElement | undefined {
    const { type = '' } = element.attributes
    const [origin, another] = elementsOf(element, 'origin')
    const values = [parent, child, type, ...Object.values(origin?.attributes ?? {})].join(' ')
    if (SUBSTITUTION.test(values) || elementsOf(element).some(({ name }) => name.startsWith('xacro:'))) {
      refuse('is computed by xacro. Write its values as plain numbers, or use the URDF that xacro makes')
    }
    if (type !== 'fixed')
      refuse(`is ${type || 'of no type'}, not fixed, so the radar can move against the IMU`)
    if (another) refuse('has two origins. Remove one')
    return origin
  }
  function pose(): Pose {
    const attributes = literalOrigin()?.attributes ?? {}
    const numbers = (name: string, count: number): number[] => {
      const words = attributes[name]?.trim().split(/\s+/) ?? Array<string>(count).fill('0')
      const values = words.map((word) => (NUMBER.test(word) ? Number(word) : NaN))
      if (values.length === count && values.every(Number.isFinite)) return values
      return refuse(
        `has ${name}="${words.join(' ').slice(0, 60)}". Write ${count} numbers with decimal points, and spaces between them`,
      )
    }
    const [xyz, rpy] = [numbers('xyz', 3), numbers('rpy', 3)]
    if (seemsInDegrees(rpy)) refuse('seems to be in degrees. Give radians')
    if (attributes.quat_xyzw === undefined) return poseOfSix([...xyz, ...rpy])
    const xyzw = numbers('quat_xyzw', 4)
    if (attributes.rpy !== undefined || Math.hypot(...xyzw) < 0.5)
      refuse('needs one rotation: rpy or quat_xyzw')
    return { R: fromQuaternion([...at(xyzw), xyzw[3] ?? 0]), p: at(xyz) }
  }
  return { parent, child, element, literalOrigin, pose }
}
