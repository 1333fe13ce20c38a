import { UserError } from '../../../shared/UserError.ts'
import { parseLabel } from '../fields/labels.ts'
import { listOf } from '../wording.ts'

export interface Arrival {
  stampS: number
  receiveS: number
  seq?: number
}

/** A trigger with a scan's number that arrived further from it than this belongs to something else. */
export const TRIGGER_WINDOW_S = 1
const KEPT_PER_TOPIC = 4096

/** Recent triggers by sequence number. A scan may arrive after the next trigger, so order says nothing. */
export class TriggerLog {
  readonly #topics = new Map<string, Map<number, Arrival>>()

  add(topic: string, trigger: Arrival): void {
    if (trigger.seq === undefined || trigger.stampS === 0) return
    const triggers = this.#topics.get(topic) ?? new Map<number, Arrival>()
    this.#topics.set(topic, triggers)
    triggers.delete(trigger.seq)
    triggers.set(trigger.seq, trigger)
    if (triggers.size > KEPT_PER_TOPIC) triggers.delete(triggers.keys().next().value ?? 0)
  }

  timeOf(topic: string, scan: Arrival): number | undefined {
    const trigger = this.#topics.get(topic)?.get(scan.seq ?? -1)
    return trigger && Math.abs(trigger.receiveS - scan.receiveS) <= TRIGGER_WINDOW_S
      ? trigger.stampS
      : undefined
  }

  /** Whether the trigger after this scan's own had already arrived. */
  isOvertaken(topic: string, scan: Arrival): boolean {
    const next = this.#topics.get(topic)?.get((scan.seq ?? -2) + 1)
    return next !== undefined && next.receiveS < scan.receiveS
  }

  /** The topics that have a trigger of its own for most of these scans. */
  matching(scans: readonly Arrival[]): string[] {
    return [...this.#topics.keys()].filter((topic) => {
      const times = new Set(scans.map((scan) => this.timeOf(topic, scan)))
      times.delete(undefined)
      return times.size > scans.length / 2
    })
  }

  /** Of several that match, the one named most like the radar. */
  choose(scans: readonly Arrival[], radarTopic: string): string | undefined {
    const topics = this.matching(scans)
    const words = new Set([...parseLabel(radarTopic).words, 'radar'])
    const likeness = (topic: string) => parseLabel(topic).words.filter((word) => words.has(word)).length
    const best = topics.filter((topic) => likeness(topic) === Math.max(...topics.map(likeness)))
    if (best.length < 2) return best[0]
    throw new UserError(
      `${listOf(best)} could each be the radar's trigger. Choose with --trigger-topic NAME.`,
    )
  }
}
