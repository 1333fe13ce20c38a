import type { RecordingRequest, Sensor, SensorSurvey } from '../../shared/RecordingRequest.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import type { Stream } from './Input.ts'
import { LIMITS } from './limits.ts'
import type { Notes } from './Notes.ts'
import { listOf, excerpt, SENSOR_NAMES } from './wording.ts'

/** What a recording offers for one sensor. */
export interface Offer {
  sensor: Sensor
  location: string
  streams: Stream[]
  contents: string
}

export function surveyOffer(
  { sensor, streams }: Offer,
  request: RecordingRequest,
): Omit<SensorSurvey, 'choices'> & { choices: Stream[] } {
  const usable = streams.filter(({ problem }) => !problem)
  const candidates = [...usable, ...streams.filter(({ problem }) => problem)]
  const topic = request[`${sensor}Topic`]
  const eligible = candidates.filter(({ select, secondary }) =>
    topic === undefined ? !secondary : select[`${sensor}Topic`] === topic,
  )
  const choices = eligible.filter(({ problem }) => !problem)
  if (choices.length > 0) return { candidates, choices, needs: choices.length > 1 ? 'choice' : 'nothing' }
  return { candidates, choices: eligible, needs: eligible.length > 0 ? 'mapping' : 'missing' }
}

const flagFor = (sensor: Sensor, streams: Stream[]) =>
  streams.every(({ select }) => `${sensor}Topic` in select) ? `--${sensor}-topic NAME` : `--${sensor} FILE`

function missing({ sensor, location, streams, contents }: Offer, topic: string | undefined): UserError {
  const name = SENSOR_NAMES[sensor]
  if (topic !== undefined) {
    return new UserError(
      `${location} has no ${name} data on "${excerpt(topic)}". ${contents} Correct --${sensor}-topic.`,
    )
  }
  if (sensor === 'radar' && streams.length > 0) {
    return new UserError(
      `${location} has only tracked objects (${listOf(streams.map((stream) => stream.name))}), whose velocities ` +
        "are not Doppler. Record the radar's detections, or if these are, choose them with --radar-topic NAME.",
    )
  }
  return new UserError(
    `${location} has no ${name} data. ${contents} Calibration needs both sensors: record them together, ` +
      `or name the ${name}'s file with --${sensor} FILE.`,
  )
}

/** With `request.eachRadar`, all the radars among which the user would have to choose. */
export function chooseRadars(offer: Offer, request: RecordingRequest, notes: Notes): Stream[] {
  const { needs, choices, candidates } = surveyOffer(offer, request)
  // A topic without Doppler is most likely a lidar, but a table that looks like a radar's must not go unnoticed.
  const lost = candidates.flatMap(({ problem, select }) =>
    problem && !('radarTopic' in select) ? problem : [],
  )
  if (request.eachRadar && needs !== 'mapping' && lost.length > 0)
    notes.add('unusable-radar', 'warning', `Not every radar could be read. ${lost.slice(0, 3).join(' ')}`)
  if (!request.eachRadar || needs !== 'choice') return [chooseStream(offer, request, notes) ?? []].flat()
  if (choices.length <= LIMITS.radars) return choices
  throw usageError(
    `${offer.location} has ${choices.length} radars, and at most ${LIMITS.radars} are calibrated together. ` +
      `Choose one at a time with ${flagFor('radar', choices)}.`,
  )
}

/** The stream to read. With `request.partial`, what would be an error is noted, and there may be none. */
export function chooseStream(offer: Offer, request: RecordingRequest, notes: Notes): Stream | undefined {
  const { sensor, location } = offer
  const { needs, choices } = surveyOffer(offer, request)
  const topic = request[`${sensor}Topic`]
  const [first] = choices
  if (!first) {
    if (request.partial && topic === undefined) return undefined
    throw missing(offer, topic)
  }
  if (needs === 'mapping') {
    const problems = choices
      .slice(0, 3)
      .map(({ problem }) => problem)
      .join(' ')
    if (!request.partial) throw new UserError(problems)
    notes.add(`unusable-${sensor}`, 'error', problems)
    return undefined
  }
  if (needs === 'choice') {
    const shared = choices.filter((stream) => stream.shared)
    const several =
      `${location} has ${choices.length} ${SENSOR_NAMES[sensor]}s: ${listOf(choices.map(({ name }) => name))}.` +
      (shared.length > 0 ? ' Two publishers or more share one topic; the names end in their frames.' : '')
    if (!request.partial) throw usageError(`${several} Choose one with ${flagFor(sensor, choices)}.`)
    notes.add(
      `several-${sensor}s`,
      'info',
      `${several} This is the first; choose another with ${flagFor(sensor, choices)}.`,
    )
  }
  return first
}
