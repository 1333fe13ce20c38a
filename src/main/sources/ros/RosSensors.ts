import { counted } from '../../../shared/figures.ts'
import type { StreamOrigin } from '../../../shared/origin.ts'
import type { RecordingRequest, Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { POINT_STRIDE, type RadarScan, type SensorEvent } from '../../engine/samples.ts'
import { parseLabel } from '../fields/labels.ts'
import { radarLayout, readPoints, type RadarLayout } from '../fields/radarLayout.ts'
import { ScanFinisher } from '../fields/ScanFinisher.ts'
import type { PerSensor, Stream } from '../Input.ts'
import { checkLimit, LimitError } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import { excerpt } from '../wording.ts'
import { pointTable, type PointTable } from './pointTable.ts'
import { Publishers } from './Publishers.ts'
import { RosImu } from './RosImu.ts'
import { StampedStream } from './StampedStream.ts'
import { topicsOf } from './topics.ts'
import type { Arrival } from './TriggerLog.ts'
import { headerOf, MalformedMessage } from './values.ts'

type RosOptions = Pick<
  RecordingRequest,
  'stamps' | 'triggerTopic' | 'radarFields' | 'angleUnit' | 'imuFields'
>

/** With what a first look has shown, since a calibration file is read by it before any message is. */
type SensorTopic = Pick<Stream, 'name' | 'type' | 'frameId' | 'topics' | 'shared'> & { fields?: string[] }

/** The points of a scan are published within microseconds of each other. */
const POINT_GAP_S = 0.02

const CLOCKS = { header: 'header stamps', trigger: 'trigger stamps', receive: 'receive times' }

/** Turns the messages of one IMU and one radar into sensor events, whether from a file or a bridge. */
export class RosSensors {
  readonly #topics: PerSensor<SensorTopic>
  readonly #options: RosOptions
  readonly #notes: Notes
  readonly #imu: RosImu | undefined
  readonly #scans: StampedStream<RadarScan>
  readonly #finisher: ScanFinisher
  readonly #publishers: PerSensor<Publishers> = {}
  #events: SensorEvent[] = []
  #radar: { fields: string[]; layout: RadarLayout } | undefined
  #gathering: { arrival: Arrival; last: { id: number; frame: number }; values: number[] } | undefined

  constructor(topics: PerSensor<SensorTopic>, options: RosOptions, notes: Notes) {
    this.#topics = topics
    this.#options = options
    this.#notes = notes
    const emit = (event: SensorEvent) => this.#events.push(event)
    const radar = topics.radar?.name ?? ''
    const stamps = options.stamps ?? (options.triggerTopic === undefined ? undefined : 'trigger')
    this.#finisher = new ScanFinisher(excerpt(radar), options.angleUnit, notes, emit)
    this.#imu = topics.imu && new RosImu(topicsOf(topics.imu), options, notes, emit)
    this.#scans = new StampedStream('radar', radar, stamps, notes, (scan) =>
      this.#finisher.push(scan, this.#radar?.layout),
    )
    for (const sensor of ['imu', 'radar'] as const) {
      if (topics[sensor]) this.#publishers[sensor] = new Publishers(sensor, topics[sensor], notes)
    }
  }

  /** Any topic but the two sensors' counts as a trigger. `decode` may throw `MalformedMessage`. */
  push(topic: string, receiveS: number, decode: () => unknown): void {
    try {
      const message = decode()
      const { stampS, seq, frameId } = headerOf(message)
      const arrival = { stampS, seq, receiveS }
      const { imu, radar } = this.#publishers
      if (imu?.topics.includes(topic)) {
        if (imu.admits(topic, frameId)) this.#imu?.push(topic, message, arrival)
      } else if (radar?.topics.includes(topic)) {
        if (radar.admits(topic, frameId)) this.#pushRadar(pointTable(message), arrival)
      } else if (topic === (this.#options.triggerTopic ?? topic)) {
        this.#scans.triggers.add(topic, arrival)
      }
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error
      const name = excerpt(topic)
      const describe = (count: number) =>
        `Left out ${counted(count, 'unreadable message')} on ${name} (the first because ${error.message}). ` +
        'If that is many, check the driver and record again.'
      this.#notes.tally('damaged-messages', 'warning', name, describe)
    }
  }

  /** The events that have become ready. The first few are held back while their clock is judged. */
  take(): SensorEvent[] {
    const events = this.#events
    this.#events = []
    return events
  }

  /** At the end: makes ready all that is held back. */
  flush(): void {
    this.#endGathering()
    this.#imu?.flush()
    this.#scans.flush()
    this.#finisher.flush()
  }

  origin(sensor: Sensor): StreamOrigin | undefined {
    const topic = this.#topics[sensor]
    if (!topic) return undefined
    const {
      clock = 'header',
      triggerTopic,
      overtaken,
    } = (sensor === 'imu' && this.#imu?.stamped) || this.#scans
    const name = topicsOf(topic)
      .map((one) => one.name)
      .join('+')
    const field = sensor === 'imu' && clock === 'header' ? this.#imu?.timeField : undefined
    const frameId = this.#publishers[sensor]?.frameId
    const fields = sensor === 'radar' ? (this.#radar?.fields ?? topic.fields) : undefined
    return {
      name,
      type: topic.type,
      clock: `${field === undefined ? CLOCKS[clock] : `field "${field}"`} of ${triggerTopic ?? name}`,
      ...(frameId !== undefined && { frameId }),
      ...(!!fields?.length && { fields }),
      ...(triggerTopic !== undefined && { triggerTopic }),
      ...(overtaken > 0 && { scansFollowNextTrigger: true }),
    }
  }

  #layoutOf(fields: string[]): RadarLayout {
    const known = this.#radar
    if (known?.fields.length === fields.length && known.fields.every((name, i) => name === fields[i])) {
      return known.layout
    }
    try {
      const layout = radarLayout(fields.map(parseLabel), this.#options.radarFields)
      if (known && !known.layout.spherical !== !layout.spherical) throw new UserError('the fields change.')
      this.#radar = { fields, layout }
      return layout
    } catch (cause) {
      if (!(cause instanceof UserError) || cause instanceof LimitError) throw cause
      if (known) throw new MalformedMessage("its fields are not those of the topic's other messages")
      throw new UserError(`On ${excerpt(this.#topics.radar?.name ?? '')}, ${cause.message}`, { cause })
    }
  }

  #pushRadar({ fields, count, valueAt, single }: PointTable, arrival: Arrival): void {
    const points = count > 0 ? readPoints(this.#layoutOf(fields), count, valueAt) : new Float32Array()
    if (single) this.#gather(points, single, arrival)
    else this.#scans.push({ kind: 'scan', timeS: 0, points }, arrival)
  }

  #gather(points: Float32Array, single: { id: number; frame: number }, arrival: Arrival): void {
    // A driver's angle filter can drop point 0, so a scan ends wherever the number fails to rise.
    const open = this.#gathering
    const continues =
      open &&
      single.id > open.last.id &&
      single.frame === open.last.frame &&
      arrival.stampS - open.arrival.stampS < POINT_GAP_S + open.values.length * 1e-4
    if (!continues) this.#endGathering()
    // A point's sequence number counts points, so no trigger can match it.
    const scan = (this.#gathering ??= { arrival: { ...arrival, seq: undefined }, last: single, values: [] })
    scan.last = single
    scan.values.push(...points)
    checkLimit('pointsPerScan', scan.values.length / POINT_STRIDE, 'The number of points in a scan')
  }

  #endGathering(): void {
    if (!this.#gathering) return
    const { values, arrival } = this.#gathering
    this.#gathering = undefined
    this.#scans.push({ kind: 'scan', timeS: 0, points: Float32Array.from(values) }, arrival)
  }
}
