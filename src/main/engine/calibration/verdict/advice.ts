import { axesInWords, listInWords } from '../../../../shared/calibration/axes.ts'
import { isSettled } from '../../../../shared/calibration/estimate.ts'
import type { Finding } from '../../../../shared/calibration/Finding.ts'
import type { AxisStatus } from '../../../../shared/calibration/result.ts'
import { range } from '../../../../shared/math/statistics.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'

export interface Circumstances {
  isDriving?: boolean
  /** For each axis, the cause of the largest share of its variance. */
  causes?: readonly string[]
}

/** What tells a cause from the mount, where more of the same motion would not. */
const BY_CAUSE: Partial<Record<string, { inHand: string; onWheels?: string }>> = {
  'radar-flaws': {
    inHand:
      "This motion cannot tell the mount from errors in the radar's own angles: also move sideways, backward and up, and roll the rig.",
    onWheels:
      "This drive cannot tell the mount from errors in the radar's own angles: vary the speed widely, and reverse as well.",
  },
  'imu-flaws': {
    inHand:
      "This motion cannot tell the mount from errors in the IMU's scale or timing: also tilt the rig well over in every direction.",
    onWheels:
      "This drive cannot tell the mount from errors in the IMU's scale or timing: brake firmly, and turn both ways.",
  },
  echoes: {
    inHand: 'Echoes by way of the floor blur the tilt: move to grass or carpet, or hold the rig higher.',
  },
  'lasting-errors': {
    inHand: 'Parts of the run differ with the scene: face other things as you go, and record for longer.',
    onWheels:
      'Parts of the drive differ with the scene: drive for longer, among posts and parked cars and away from traffic.',
  },
}

/** What motion is missing, in plain words. `up` is the mean vertical in the IMU's frame, if known. */
export function adviseMotion(
  statuses: readonly AxisStatus[],
  up: Vec3 | null,
  { isDriving, causes }: Circumstances = {},
): Finding[] {
  const short = range(7).filter((i) => !isSettled(statuses[i]!))
  const isVertical = (axis: number): boolean => up !== null && Math.abs(up[axis % 3]!) > 0.8
  const remedies = isDriving ? ON_WHEELS : IN_HAND
  const groups = [
    short.filter((i) => i < 3),
    short.filter((i) => i >= 3 && i < 6),
    short.filter((i) => i === 6),
  ]
  return groups.flatMap((axes, group): Finding[] => {
    if (axes.length === 0) return []
    const isUnseen = axes.every((i) => statuses[i] === 'unobservable')
    const state = isUnseen ? 'This motion says nothing about' : 'More motion is needed for'
    const why = axes
      .map((i) => (statuses[i] === 'weak' ? BY_CAUSE[causes?.[i] ?? ''] : undefined))
      .find(Boolean)
    const message = [
      `${state} ${axesInWords(axes)}.`,
      remedies[group]!(axes, isVertical),
      why?.[isDriving ? 'onWheels' : 'inHand'],
    ]
    return [{ code: 'needs-motion', severity: 'warning', message: message.filter(Boolean).join(' ') }]
  })
}

/** For the rotation, the lever arm and the time offset. */
type Remedies = ((axes: number[], isVertical: (axis: number) => boolean) => string)[]

const IN_HAND: Remedies = [
  (axes, isVertical) => {
    if (axes.length === 3) return 'Move the rig briskly back and forth, from side to side, and up and down.'
    if (axes.some(isVertical)) return 'Speed up and slow down along level lines, in two directions or more.'
    return (
      `Move the rig briskly up and down, and across the IMU's ${lettersOf(axes)} axis. ` +
      "If it cannot do that, measure the radar's roll and pitch and give them."
    )
  },
  (axes, isVertical) => {
    if (axes.length > 1) return 'Turn the rig briskly to and fro about two or three different axes.'
    if (!isVertical(axes[0]!))
      return `Turn the rig briskly to and fro about any axis but the IMU's ${lettersOf(axes)}.`
    return (
      'Tilt the rig to and fro, forward and sideways. If it cannot tilt, as with a car, measure the ' +
      `radar's ${lettersOf(axes)} from the IMU with a tape and give it.`
    )
  },
  () => 'Start, stop and change direction sharply.',
]

const either = (...parts: (string | false)[]): string => parts.filter(Boolean).join(' ')

const ON_WHEELS: Remedies = [
  (axes, isVertical) =>
    either(
      (axes.length === 3 || axes.some(isVertical)) && 'Speed up and brake firmly, and drive bends both ways.',
      !axes.every(isVertical) &&
        "Driving hardly shows a tilt: measure the radar's roll and pitch and give them.",
    ),
  (axes, isVertical) =>
    either(
      !axes.every(isVertical) && 'Drive a slalom and some tight turns, both ways.',
      axes.some(isVertical) &&
        `Driving hardly shows a height: measure the radar's ${lettersOf(axes.filter(isVertical))} from the IMU with a tape and give it.`,
    ),
  () => 'Speed up and brake firmly, several times.',
]

const lettersOf = (axes: readonly number[]): string => listInWords(axes.map((i) => 'xyz'[i % 3]!))
