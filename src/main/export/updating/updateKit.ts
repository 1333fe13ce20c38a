import { FrameTree, poseOfSix, seemsInDegrees, sixOfPose } from '../frames/FrameTree.ts'
import { AUTOWARE_KEYS, kitLines } from '../writers/autoware.ts'
import type { Mapping } from './Mapping.ts'
import type { Entrant, Update } from './Update.ts'
import { updateTree } from './updateTree.ts'

export const isKitEntry = (mapping: Mapping): boolean =>
  !!mapping.parent?.name && AUTOWARE_KEYS.filter((key) => mapping.has(key)).length > 3

/** Autoware's sensor kit: parent frames, each with the poses of its children. */
export function updateKit(mappings: readonly Mapping[], file: string, entrants: readonly Entrant[]): Update {
  const joints = mappings.filter(isKitEntry).map((entry) => ({
    parent: entry.parent?.name ?? '',
    child: entry.name,
    entry,
    pose() {
      const values = AUTOWARE_KEYS.map((key) => entry.number(key))
      if (seemsInDegrees(values.slice(3))) entry.refuse(entry.name, 'seems to be in degrees. Give radians')
      return poseOfSix(values)
    },
  }))
  return updateTree(new FrameTree(file, joints), entrants, {
    format: 'autoware',
    edit: ({ entry }, pose) =>
      sixOfPose(pose).flatMap((value, i) => entry.setNumber(AUTOWARE_KEYS[i] ?? '', value)),
    lines: kitLines,
  })
}
