import { isRosTopic } from '../../../shared/axes.ts'
import { constantOffsetS } from '../../../shared/explain/flaws.ts'
import { fromQuaternion, type Quaternion } from '../../../shared/math/rotation.ts'
import { at } from '../../../shared/math/vec3.ts'
import { UserError } from '../../../shared/UserError.ts'
import { namedAlike, onOtherSides, shortName } from '../frames/findFrame.ts'
import { bareFrame } from '../names.ts'
import { REVE_KEYS, SWAP_KEY } from '../reveAxes.ts'
import { axesDoubts, inRosAxes } from '../rosAxes.ts'
import { components, decimal } from '../text.ts'
import { offsetFitsStamps, offsetInWords, offsetNote } from '../timing.ts'
import { AAUCNS_KEYS } from '../writers/aaucnsRio.ts'
import { delayWarnings } from '../writers/ekfRioTc.ts'
import { reveMount } from '../writers/reve.ts'
import { frameMsForOffset, lateScanWarnings } from '../writers/rio.ts'
import type { Mapping } from './Mapping.ts'
import { describeMove, ifReadable, Refusal, type Entrant, type Update } from './Update.ts'

const KEYS = { ...REVE_KEYS, 'aaucns-rio': AAUCNS_KEYS }
export type Odometry = keyof typeof KEYS
export const ODOMETRIES = Object.keys(KEYS) as Odometry[]

const keysOf = (prefix: string, suffixes: string): string[] =>
  Array.from(suffixes, (suffix) => prefix + suffix)
const mountKeys = (format: Odometry) => [
  ...keysOf(KEYS[format].lever, 'xyz'),
  ...keysOf(KEYS[format].rotation, 'xyzw'),
]
const holdsMount = (format: Odometry, entry: Mapping): boolean =>
  mountKeys(format).some((key) => entry.has(key))
const isOn = (entry: Mapping | undefined, key: string): boolean =>
  /^(true|yes|on|1)$/i.test(entry?.text(key) ?? '')

/** EKF-RIO-TC keeps its time offset in a file apart from the mount. */
export const isEntryOf = (format: Odometry, entry: Mapping): boolean =>
  holdsMount(format, entry) || (format === 'ekf-rio-tc' && entry.has('t_d_0'))

/** The flat keys of rio, EKF-RIO-TC and aaucns_rio: one set in a file, or one under each radar's name. */
export function updateOdometry(
  format: Odometry,
  mappings: readonly Mapping[],
  file: string,
  entrants: readonly Entrant[],
): Update {
  const entries = mappings.filter((entry) => isEntryOf(format, entry))
  const update: Update = { format, edits: [], summary: [], warnings: [], used: [] }
  if (format !== 'aaucns-rio') update.used.push('radarFields')
  if (entries.length > 1) update.used.push('radarFrame', 'radarTopic')
  try {
    const chosen = entrants.map((entrant) => ({ entrant, entry: entryFor(entrant, entries, file) }))
    if (new Set(chosen.map(({ entry }) => entry)).size < entrants.length) {
      throw new UserError(
        `${file} has no entry of its own for each radar. Update each radar's file by itself.`,
      )
    }
    for (const { entrant, entry } of chosen) {
      if (holdsMount(format, entry)) setMount(format, entry, entrant, update)
      setTiming(format, entry, entrant, update)
    }
    return update
  } catch (error) {
    throw new Refusal(
      error,
      entrants.flatMap((entrant) => {
        const { lever, xyzw } = mountFor(format, entrant)
        const title = `To paste${entrants.length > 1 ? ` (${entrant.subject.origin.radar?.name ?? ''})` : ''}:`
        return [
          '',
          title,
          ...components(KEYS[format].lever, lever),
          ...components(KEYS[format].rotation, xyzw),
        ]
      }),
    )
  }
}

function entryFor({ subject, options }: Entrant, entries: Mapping[], file: string): Mapping {
  const { radar } = subject.origin
  const topic = bareFrame(options.radarTopic || (isRosTopic(radar) ? radar?.name : ''))
  const topicOf = (entry: Mapping) => bareFrame(entry.text('topic_radar_scan'))
  const tests = options.radarFrame
    ? [(entry: Mapping) => entry.name === options.radarFrame]
    : [
        (entry: Mapping) => topic !== '' && topicOf(entry) === topic,
        (entry: Mapping) =>
          [entry.name, topicOf(entry)].some((name) => name && namedAlike(name, shortName(radar))),
      ]
  const [entry] =
    [entries, ...tests.map((test) => entries.filter(test))].find(({ length }) => length === 1) ?? []
  if (entry) return entry
  const names = entries.map(({ name }) => name || '(unnamed)').join(', ')
  throw new UserError(`${file} holds several radars: ${names}. Name this one's with --radar-frame.`)
}

function mountFor(format: Odometry, { subject, options }: Entrant, entry?: Mapping) {
  const turned = inRosAxes(subject, options)
  const { rotation, translation } = turned.result
  const mount =
    format === 'aaucns-rio'
      ? { xyzw: rotation.xyzw, swapped: false, warnings: axesDoubts(subject, options) }
      : reveMount(format, turned, options, isOn(entry, SWAP_KEY))
  return { ...mount, lever: translation.m }
}

function setMount(format: Odometry, entry: Mapping, entrant: Entrant, update: Update): void {
  if (isOn(entry, 'invert_imu'))
    entry.refuse('invert_imu', "is on, so the mount is not in the IMU's own axes. Turn it off")
  const { lever, xyzw, swapped, warnings } = mountFor(format, entrant, entry)
  const keys = mountKeys(format)
  const old = ifReadable(() => keys.map((key) => entry.number(key)))
  const oldXyzw: Quaternion | undefined = old && [...at(old, 3), old[6] ?? 0]
  // Of a rotation's two quaternions, the one that is nearer to the file's.
  const sign = xyzw.reduce((dot, value, i) => dot + value * (oldXyzw?.[i] ?? 0), 0) < 0 ? -1 : 1
  const values = [...lever, ...xyzw.map((value) => sign * value)]
  update.edits.push(...keys.flatMap((key, i) => entry.setNumber(key, values[i] ?? 0)))
  if (entry.text(SWAP_KEY) && isOn(entry, SWAP_KEY) !== swapped)
    update.edits.push(...entry.set(SWAP_KEY, String(swapped)))
  const before = old && oldXyzw?.some(Boolean) ? { R: fromQuaternion(oldXyzw), p: at(old) } : undefined
  const move = describeMove(entry.name || 'the radar', before, { R: fromQuaternion(xyzw), p: lever })
  const [theirs, ours] = [entry.text('topic_radar_scan'), entrant.subject.origin.radar]
  const isAnother =
    theirs &&
    (isRosTopic(ours) ? bareFrame(ours?.name) !== bareFrame(theirs) : onOtherSides(theirs, shortName(ours)))
  update.summary.push(move.summary)
  update.warnings.push(...warnings, ...move.warnings)
  if (isAnother)
    update.warnings.push(`The file is for the radar on ${theirs}, and this result is of ${shortName(ours)}.`)
}

function setTiming(format: Odometry, entry: Mapping, { subject }: Entrant, update: Update): void {
  const [s, { status }] = [constantOffsetS(subject.result), subject.result.timeOffset]
  if (format === 'rio') {
    const frameMs = frameMsForOffset(subject)
    update.summary.push(
      frameMs === undefined
        ? offsetNote(subject)
        : `radar_frame_ms stays. At ${decimal(frameMs, 1)}, rio would apply the measured time offset to each trigger.`,
    )
    update.warnings.push(...lateScanWarnings(subject))
    if (entry.has('topic_radar_trigger') || isOn(entry, 'run_without_radar_trigger')) return
    update.warnings.push(
      'The file has neither topic_radar_trigger nor run_without_radar_trigger: true. Unless another file gives rio one of them, it rejects every scan.',
    )
  } else if (format === 'aaucns-rio') update.summary.push(offsetNote(subject))
  else if (!offsetFitsStamps(subject.origin) || status === 'unobservable') {
    update.warnings.push(`t_d_0 is not changed. ${offsetInWords(subject)}`)
  } else if (entry.has('t_d_0')) {
    const delayS = s - (entry.has('offset_delay') ? entry.number('offset_delay') : 0)
    update.edits.push(...entry.setNumber('t_d_0', delayS))
    update.summary.push(`t_d_0 and offset_delay add up to the time offset, ${decimal(s, 6)} s.`)
    update.warnings.push(...delayWarnings(delayS))
  } else
    update.warnings.push('The file has no t_d_0. Update the parameter file as well, for the time offset.')
}
