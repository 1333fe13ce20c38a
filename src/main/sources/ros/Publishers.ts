import type { Sensor } from '../../../shared/RecordingRequest.ts'
import { twoPublishers } from '../../engine/diagnosis/twoSensors.ts'
import { takeTurns } from '../fields/takeTurns.ts'
import type { Stream } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import { listOf, excerpt, SENSOR_NAMES } from '../wording.ts'
import { topicsOf } from './topics.ts'

const MAX_CHANGES = 40

/** Tells the publishers on a sensor's topic apart by their frames: keeps to the chosen one, or reports a second. */
export class Publishers {
  readonly topics: string[]
  /** Of the sensor; of its gyro, if it has two topics. */
  frameId: string | undefined
  readonly #sensor: Sensor
  readonly #isChosen: boolean
  readonly #notes: Notes
  /** Each frame that differed from the one before. */
  readonly #changes: string[] = []

  constructor(
    sensor: Sensor,
    stream: Pick<Stream, 'name' | 'type' | 'topics' | 'frameId' | 'shared'>,
    notes: Notes,
  ) {
    this.topics = topicsOf(stream).map(({ name }) => name)
    this.frameId = stream.frameId
    this.#sensor = sensor
    this.#isChosen = stream.shared === true
    this.#notes = notes
  }

  admits(topic: string, frameId: string | undefined): boolean {
    if (this.#isChosen) return (frameId ?? '') === this.frameId
    if (topic !== this.topics[0]) return true
    this.frameId ??= frameId
    const changes = this.#changes
    if ((frameId ?? '') === changes.at(-1) || changes.length > MAX_CHANGES) return true
    changes.push(frameId ?? '')
    if (takeTurns(changes)) {
      const sign = `the messages on ${excerpt(topic)} take turns between the frames ${listOf([...new Set(changes)])}`
      const { code, severity, message } = twoPublishers(SENSOR_NAMES[this.#sensor], sign)
      const choice = `From a recording, read one with --${this.#sensor}-topic ${excerpt(topic)}@FRAME.`
      this.#notes.tally(code, severity, topic, () => `${message} ${choice}`)
    }
    return true
  }
}
