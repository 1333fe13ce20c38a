import type { Progress } from '../../shared/messages.ts'
import { printable } from './terminal.ts'

const QUIET_START_MS = 500
const BAR_WIDTH = 24
const CLEAR_LINE = '\r\x1b[K'

/** Appears only once work has turned out long: a bar on a terminal, and a line now and then in a log. */
export class ProgressBar {
  readonly #intervalMs = process.stderr.isTTY ? 100 : 5000
  #dueMs = performance.now() + Math.max(QUIET_START_MS, this.#intervalMs / 2)
  #shownLabel: string | undefined

  /** `fraction` runs from 0 to 1. Once the bar has appeared, a new label shows at once. */
  update(label: string, fraction?: number): void {
    const now = performance.now()
    if (now < this.#dueMs && label === (this.#shownLabel ?? label)) return
    this.#dueMs = now + this.#intervalMs
    this.#shownLabel = label
    const text = printable(fraction === undefined ? `${label}…` : `${bar(fraction)} ${label}`)
    const { isTTY, columns } = process.stderr
    process.stderr.write(isTTY ? CLEAR_LINE + text.slice(0, (columns || 80) - 1) : `${text}\n`)
  }

  clear(): void {
    if (this.#shownLabel !== undefined && process.stderr.isTTY) process.stderr.write(CLEAR_LINE)
  }
}

function bar(fraction: number): string {
  const share = Math.min(1, Math.max(0, fraction))
  const filled = '#'.repeat(Math.round(share * BAR_WIDTH))
  return `[${filled.padEnd(BAR_WIDTH, '-')}] ${String(Math.floor(share * 100)).padStart(3)} %`
}

export async function withProgress<T>(
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const progress = new ProgressBar()
  try {
    return await work(({ label, fraction }) => progress.update(label, fraction))
  } finally {
    progress.clear()
  }
}
