import { createInterface } from 'node:readline'
import { printable } from './terminal.ts'

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY

/** Undefined if the input ends or `signal` aborts first. */
export function ask(question: string, signal?: AbortSignal): Promise<string | undefined> {
  process.stderr.write(`${printable(question)} `)
  // The terminal stays in its own line mode, where Ctrl-C keeps its meaning.
  const lines = createInterface({ input: process.stdin, terminal: false, signal })
  return new Promise((resolve) => {
    lines.once('close', () => resolve(undefined))
    lines.once('line', (line) => {
      resolve(line.trim())
      lines.close()
    })
  })
}

/** No, where there is nobody to ask. */
export const confirm = async (question: string): Promise<boolean> =>
  canAsk() && /^y(es)?$/i.test((await ask(`${question} [y/N]`)) ?? '')
