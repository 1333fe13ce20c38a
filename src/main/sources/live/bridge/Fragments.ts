import { checkLimit } from '../../limits.ts'
import type { Message } from '../../ros/values.ts'

/** More than there are topics in a run. */
const MAX_OPEN = 32

/**
 * Joins the pieces in which rosbridge sends a message above its `max_message_size`. The pieces of different topics
 * can be mixed, all with the id 0; what tells them apart is `total`, which under Python 3 has a fraction that
 * comes from the message's length.
 */
export class Fragments {
  readonly #what: string
  #open: { id: unknown; total: number; count: number; text: string }[] = []

  constructor(bridgeName: string) {
    this.#what = `The size of a message from ${bridgeName}`
  }

  /** The whole text, if this was its last piece. */
  add({ id, num, total, data }: Message): string | undefined {
    if (typeof total !== 'number' || typeof data !== 'string') return undefined
    if (num === 0 && this.#open.push({ id, total, count: 0, text: '' }) > MAX_OPEN) this.#open.shift()
    const fitting = this.#open.filter((each) => each.id === id && each.total === total && each.count === num)
    // A piece that fits two messages would put one radar's points into another's scan, so both are given up.
    const message = fitting.length === 1 ? fitting[0] : undefined
    if (message) {
      message.text += data
      checkLimit('sensorMessageBytes', message.text.length, this.#what)
      if (++message.count < Math.floor(total)) return undefined
    }
    this.#open = this.#open.filter((each) => !fitting.includes(each))
    return message?.text
  }
}
