import type { XmlElement } from '@rgrove/parse-xml'
import { toQuaternion, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import type { Pose } from '../../engine/lie/se3.ts'
import { sixOfPose, type FrameTree } from '../frames/FrameTree.ts'
import { elementsOf, type UrdfJoint } from '../frames/parseUrdf.ts'
import { decimal, spaced } from '../text.ts'
import { originTag } from '../writers/urdf.ts'
import type { Edit } from './edits.ts'
import type { Entrant, Update } from './Update.ts'
import { updateTree } from './updateTree.ts'

export const updateUrdf = (text: string, tree: FrameTree<UrdfJoint>, entrants: readonly Entrant[]): Update =>
  updateTree(tree, entrants, {
    format: 'urdf',
    edit: (joint, pose) => editJoint(text, joint, pose),
    lines: (values) => [originTag(values)],
  })

function editJoint(text: string, joint: UrdfJoint, pose: Pose): Edit[] {
  const origin = joint.literalOrigin()
  if (!origin) {
    const start = elementsOf(joint.element)[0]?.start ?? joint.element.end
    const indentation = /\r?\n[ \t]*$/.exec(text.slice(joint.element.start, start))?.[0] ?? ''
    return [{ start, end: start, text: originTag(sixOfPose(pose)) + indentation }]
  }
  const rotation =
    'quat_xyzw' in origin.attributes ? { quat_xyzw: toQuaternion(pose.R) } : { rpy: toRollPitchYaw(pose.R) }
  const { values, end, quote } = attributesOf(text, origin)
  return Object.entries({ xyz: pose.p, ...rotation }).flatMap(
    ([name, numbers]: [string, readonly number[]]) => {
      const old = values.get(name)
      if (!old) return [{ start: end, end, text: ` ${name}=${quote}${spaced(numbers)}${quote}` }]
      // Number by number, so that the spaces and line breaks between them stay.
      const words = [...old.text.matchAll(/\S+/g)]
      if (words.length !== numbers.length) return [{ ...old, text: spaced(numbers) }]
      return words.flatMap(({ 0: word, index }, i) => {
        const [start, value] = [old.start + index, decimal(numbers[i] ?? 0)]
        return Number(word) === Number(value) ? [] : [{ start, end: start + word.length, text: value }]
      })
    },
  )
}

/** Where each attribute's value stands, where the last one ends, and which quote it has. */
function attributesOf(text: string, element: XmlElement) {
  const attribute = /\s+([^\s=]+)\s*=\s*(["'])(.*?)\2/sy
  const values = new Map<string, Edit>()
  let [end, quote] = [element.start + 1 + element.name.length, '"']
  attribute.lastIndex = end
  for (
    let match = attribute.exec(text);
    match && values.size < Object.keys(element.attributes).length;
    match = attribute.exec(text)
  ) {
    const [, name = '', mark = '"', value = ''] = match
    ;[end, quote] = [attribute.lastIndex, mark]
    values.set(name, { start: end - 1 - value.length, end: end - 1, text: value })
  }
  return { values, end, quote }
}
