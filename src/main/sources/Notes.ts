import type { Finding } from '../../shared/calibration/Finding.ts'

/** What a reader has to report. A fault that recurs makes one finding, with its count. */
export class Notes {
  readonly #entries = new Map<string, { count: number; describe: (count: number) => Finding }>()

  get findings(): Finding[] {
    return [...this.#entries.values()].map(({ count, describe }) => describe(count))
  }

  add(code: string, severity: Finding['severity'], message: string): void {
    this.tally(code, severity, message, () => message)
  }

  /** Counts per code and subject; the first occurrence's `message` is the one that is kept. */
  tally(
    code: string,
    severity: Finding['severity'],
    subject: string,
    message: (count: number) => string,
    amount = 1,
  ): void {
    const key = `${code} ${subject}`
    const entry = this.#entries.get(key)
    if (entry) entry.count += amount
    else this.#entries.set(key, { count: amount, describe: (n) => ({ code, severity, message: message(n) }) })
  }
}
