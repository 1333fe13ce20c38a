import type { Command } from 'commander'
import { warn } from './terminal.ts'

export interface Reading {
  words: string
  doubt?: string
}

const READINGS = new WeakMap<object, (value: never) => Reading[]>()

/** Marks a flag's parser, so that the command says how the value was read before it starts. */
export function echoed<Parser extends (text: string, earlier: never) => unknown>(
  parser: Parser,
  readings: (value: ReturnType<Parser>) => Reading[],
): Parser {
  READINGS.set(parser, readings)
  return parser
}

export function echoValues(command: Command): void {
  const typed = command.options.flatMap((option) => {
    const [name, read] = [option.attributeName(), option.parseArg && READINGS.get(option.parseArg)]
    if (!read || command.getOptionValueSource(name) !== 'cli') return []
    return { flag: option.long ?? name, readings: read(command.getOptionValue(name) as never) }
  })
  if (typed.length === 0) return
  const said = typed.map(({ flag, readings }) => `${flag} ${readings.map(({ words }) => words).join(', ')}`)
  warn(`Read as: ${said.join('; ')}`)
  for (const { flag, readings } of typed) {
    for (const { doubt } of readings)
      if (doubt) warn(`warning: ${flag}: ${doubt} If you meant another unit, write it after the number.`)
  }
}
