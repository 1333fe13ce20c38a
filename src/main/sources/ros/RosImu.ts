import { ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { ImuSample } from '../../engine/samples.ts'
import { attempt } from '../attempt.ts'
import { ImuJoiner } from '../fields/ImuJoiner.ts'
import { TIME_EXPONENTS } from '../fields/timeUnits.ts'
import type { Stream } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import { excerpt } from '../wording.ts'
import { imuMessage, mappingFor, type ImuMessage } from './imuMessage.ts'
import { StampedStream } from './StampedStream.ts'
import type { Arrival } from './TriggerLog.ts'
import { MalformedMessage } from './values.ts'

type Topics = NonNullable<Stream['topics']>

/** Turns the messages of an IMU's one topic, or of its gyro's and its accelerometer's, into samples. */
export class RosImu {
  readonly #parts: { topic: Topics[number]; stamped: StampedStream<ImuSample>; layout?: ImuMessage }[]
  readonly #joiner: ImuJoiner | undefined
  readonly #mapping: RecordingRequest['imuFields']

  constructor(
    topics: Topics,
    { stamps, imuFields }: Pick<RecordingRequest, 'stamps' | 'imuFields'>,
    notes: Notes,
    emit: (sample: ImuSample) => void,
  ) {
    const names = topics.map(({ name }) => excerpt(name)).join(' and ')
    const joiner = topics.length > 1 ? new ImuJoiner(names, notes, emit) : undefined
    const pass = (sample: ImuSample, part: number) => {
      if (!joiner) emit(sample)
      else if (part === 0) joiner.pushGyro(sample.timeS, sample.gyroRadS)
      else joiner.pushAccel(sample.timeS, sample.accelMps2)
    }
    this.#joiner = joiner
    this.#mapping = imuFields
    this.#parts = topics.map((topic, part) => ({
      topic,
      stamped: new StampedStream(
        'imu',
        topic.name,
        stamps === 'trigger' ? undefined : stamps,
        notes,
        (sample) => pass(sample, part),
      ),
    }))
  }

  /** The gyro's, whose times the samples have. */
  get stamped(): StampedStream<ImuSample> | undefined {
    return this.#parts[0]?.stamped
  }

  /** Where the time is not in a header. */
  get timeField(): string | undefined {
    return this.#parts[0]?.layout?.time?.field
  }

  /** Throws `MalformedMessage`. */
  push(name: string, message: unknown, arrival: Arrival): void {
    const index = this.#parts.findIndex(({ topic }) => topic.name === name)
    const part = this.#parts[index]
    if (!part) return
    const layout =
      part.layout ??
      attempt(() => imuMessage(message, part.topic, mappingFor(part.topic.type, this.#mapping)))
    if (layout instanceof UserError) throw new MalformedMessage(layout.message)
    const vector = (read: ImuMessage['gyro'], place: number): Vec3 => {
      const value = this.#joiner && index !== place ? ZERO : read?.(message)
      if (value?.every(Number.isFinite)) return value
      throw new MalformedMessage('its turn rate or acceleration is not a number')
    }
    const sample: ImuSample = {
      kind: 'imu',
      timeS: 0,
      gyroRadS: vector(layout.gyro, 0),
      accelMps2: vector(layout.accel, 1),
    }
    part.layout = layout
    const unit = part.topic.timeUnit ?? layout.time?.unit
    const stampS =
      layout.time && unit ? layout.time.raw(message) / 10 ** -TIME_EXPONENTS[unit] || 0 : arrival.stampS
    part.stamped.push(sample, { ...arrival, stampS })
  }

  flush(): void {
    for (const { stamped } of this.#parts) stamped.flush()
    this.#joiner?.flush()
  }
}
