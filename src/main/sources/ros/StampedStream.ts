import { counted } from '../../../shared/figures.ts'
import { median } from '../../../shared/math/statistics.ts'
import type { Sensor, StampChoice } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import { CLOCK_EVIDENCE, clockFault } from '../fields/timeUnits.ts'
import type { Notes } from '../Notes.ts'
import { listOf, excerpt } from '../wording.ts'
import { TRIGGER_WINDOW_S, TriggerLog, type Arrival } from './TriggerLog.ts'

const MAX_WAITING = 1000

type Pending<Event> = Arrival & { event: Event }

/** Gives one topic's events their times: the header's if it works, else a trigger's, else that of arrival. */
export class StampedStream<Event extends SensorEvent> {
  readonly triggers = new TriggerLog()
  /** Known after the first few messages. */
  clock: StampChoice | undefined
  triggerTopic: string | undefined
  /** Scans that arrived after the next trigger, less those that arrived before it. */
  overtaken = 0
  readonly #sensor: Sensor
  readonly #topic: string
  readonly #wanted: StampChoice | undefined
  readonly #notes: Notes
  readonly #emit: (event: Event) => void
  readonly #pending: Pending<Event>[] = []
  /** A stamp of 0 is a time only on a clock that starts there. */
  #zeroIsTime = false

  constructor(
    sensor: Sensor,
    topic: string,
    wanted: StampChoice | undefined,
    notes: Notes,
    emit: (event: Event) => void,
  ) {
    this.#sensor = sensor
    this.#topic = excerpt(topic)
    this.#wanted = wanted
    this.#notes = notes
    this.#emit = emit
  }

  push(event: Event, { stampS, receiveS, seq }: Arrival): void {
    this.#pending.push({ event, stampS, receiveS, seq })
    if (!this.clock && this.#pending.length >= CLOCK_EVIDENCE[this.#sensor].count) this.#choose()
    if (this.clock) this.#release(receiveS)
  }

  flush(): void {
    if (!this.clock && this.#pending.length > 0) this.#choose()
    this.#release(Infinity)
  }

  #choose(): void {
    const stamps = this.#pending.map(({ stampS }) => stampS)
    const fault = clockFault(stamps, this.#sensor)
    const problem = `The header stamps of ${this.#topic} ${fault ?? ''}`
    this.#zeroIsTime = median(stamps) < 60
    if (this.#wanted === 'header' && fault) {
      throw new UserError(`${problem}. Leave out --stamps header, or have the driver stamp its messages.`)
    }
    if (this.#wanted === 'trigger' || (fault && !this.#wanted)) {
      this.triggerTopic = this.triggers.choose(this.#pending, this.#topic)
    }
    if (this.#wanted === 'trigger' && !this.triggerTopic) {
      throw new UserError(
        `No trigger has the sequence numbers of the scans on ${this.#topic}. Name another with ` +
          '--trigger-topic NAME, or leave out that flag and --stamps: no trigger is needed.',
      )
    }
    this.clock = this.#wanted ?? (!fault ? 'header' : this.triggerTopic ? 'trigger' : 'receive')
    if (this.#wanted) return
    const unused = this.triggers.matching(this.#pending)
    if (this.triggerTopic) {
      const remedy = `each scan has the time of the trigger with its sequence number on ${excerpt(this.triggerTopic)}`
      this.#notes.add('header-stamps', 'info', `${problem}, so ${remedy}.`)
    } else if (fault) {
      this.#notes.add(
        'header-stamps',
        'warning',
        `${problem}, so the times at which its messages were received are used. The time offset then includes ` +
          'the delay of the link; for a lasting value, have the driver stamp its messages.',
      )
    } else if (unused.length > 0) {
      const hint = `To time them by ${listOf(unused)} instead, use --stamps trigger.`
      this.#notes.add('unused-trigger', 'info', `Scans are timed by their header stamps. ${hint}`)
    }
  }

  #timeOf(pending: Pending<Event>): number | undefined {
    if (this.triggerTopic !== undefined) return this.triggers.timeOf(this.triggerTopic, pending)
    if (this.clock === 'receive') return pending.receiveS
    if (pending.stampS === 0) return this.#zeroIsTime ? 0 : undefined
    this.#zeroIsTime = false
    return pending.stampS
  }

  #release(nowS: number): void {
    for (let next = this.#pending[0]; next; next = this.#pending[0]) {
      const timeS = this.#timeOf(next)
      const mayYetCome = this.clock === 'trigger' && nowS - next.receiveS <= TRIGGER_WINDOW_S
      if (timeS === undefined && mayYetCome && this.#pending.length < MAX_WAITING) return
      this.#pending.shift()
      if (timeS === undefined) {
        const [lack, remedy] =
          this.clock === 'trigger' ? ['trigger', 'the trigger line'] : ['stamp', 'the driver']
        this.#notes.tally(
          'missing-stamps',
          'warning',
          this.#topic,
          (count) =>
            `Left out ${counted(count, 'message')} on ${this.#topic} with no ${lack}. ` +
            `If that is many, check ${remedy} or use --stamps receive.`,
        )
      } else {
        if (this.triggerTopic) this.overtaken += this.triggers.isOvertaken(this.triggerTopic, next) ? 1 : -1
        next.event.timeS = timeS
        this.#emit(next.event)
      }
    }
  }
}
