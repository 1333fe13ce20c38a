import type { Finding } from '../../Finding.ts'
import { range } from '../../math/statistics.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { axesInWords, listInWords } from '../axes.ts'
import { isSettled } from '../estimate.ts'
import type { AxisStatus } from '../result.ts'

/** What motion is missing, in plain words. `up` is the mean vertical in the IMU's frame, if known. */
export function adviseMotion(statuses: readonly AxisStatus[], up: Vec3 | null): Finding[] {
  const short = range(7).filter((i) => !isSettled(statuses[i]!))
  const isVertical = (axis: number): boolean => up !== null && Math.abs(up[axis % 3]!) > 0.8
  const advise = (axes: number[], remedy: () => string): Finding[] => {
    if (axes.length === 0) return []
    const isUnseen = axes.every((i) => statuses[i] === 'unobservable')
    const state = isUnseen ? 'This motion says nothing about' : 'More motion is needed for'
    return [
      { code: 'needs-motion', severity: 'warning', message: `${state} ${axesInWords(axes)}. ${remedy()}` },
    ]
  }
  const [rotation, lever] = [short.filter((i) => i < 3), short.filter((i) => i >= 3 && i < 6)]
  return [
    ...advise(rotation, () => {
      if (rotation.length === 3)
        return 'Move the rig briskly back and forth, from side to side, and up and down.'
      if (rotation.some(isVertical))
        return 'Speed up and slow down along level lines, in two directions or more.'
      return (
        `Move the rig briskly up and down, and across the IMU's ${lettersOf(rotation)} axis. ` +
        "If it cannot do that, measure the radar's roll and pitch and give them."
      )
    }),
    ...advise(lever, () => {
      if (lever.length > 1) return 'Turn the rig briskly to and fro about two or three different axes.'
      if (!isVertical(lever[0]!))
        return `Turn the rig briskly to and fro about any axis but the IMU's ${lettersOf(lever)}.`
      return (
        'Tilt the rig to and fro, forward and sideways. If it cannot tilt, as with a car, measure the ' +
        `radar's ${lettersOf(lever)} from the IMU with a tape and give it.`
      )
    }),
    ...advise(short.includes(6) ? [6] : [], () => 'Start, stop and change direction sharply.'),
  ]
}

const lettersOf = (axes: readonly number[]): string => listInWords(axes.map((i) => 'xyz'[i % 3]!))
