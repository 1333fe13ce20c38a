import type { TiCommand } from '../../ti/config.ts'
import { excerpt } from '../../wording.ts'
import { Connection, LinkError } from '../Connection.ts'
import type { Port } from '../serialPort.ts'

/** Starting takes the longest: the board calibrates itself first. */
const ANSWER_S = { usual: 2, start: 6 }
const PROMPT_S = 0.1
const KEPT_CHARACTERS = 4096

const DONE = /^\s*Done\b/m
const REFUSED = /Error -?\d+|is not recognized as a CLI command/
const PROMPT = /:\/>\s*$/

/** The board takes a configuration only while stopped, and only whole. */
function framed(commands: readonly TiCommand[]): TiCommand[] {
  const added = (name: string, isNeeded: boolean) =>
    isNeeded ? [{ name, values: [], text: name, line: 0 }] : []
  const has = (name: string) => commands.some((command) => command.name === name)
  const stops = Number(commands[0]?.name === 'sensorStop')
  return [
    ...commands.slice(0, stops),
    ...added('sensorStop', stops === 0),
    ...added('flushCfg', has('profileCfg') && !has('flushCfg')),
    ...commands.slice(stops),
    ...added('sensorStart', !has('sensorStart')),
  ]
}

function refusal(what: string, answer: string): LinkError {
  const said = answer.split(/[\r\n]+/).filter((line) => /Error|not recognized|Exception/.test(line))
  const remedy = answer.includes('not recognized')
    ? 'Its firmware does not know that command: use a .cfg made for this board and SDK version.'
    : 'Correct the .cfg, or use one made for this board and SDK version.'
  return new LinkError(`The radar refused ${what}, saying "${excerpt(said.join(' ').trim())}". ${remedy}`)
}

function silence(what: string, port: Port, hasAnswered: boolean): LinkError {
  return new LinkError(
    hasAnswered
      ? `The radar stopped answering at ${what}. Press its reset button: it halts if channelCfg, adcCfg or ` +
          'lowPower differ from those of its first start.'
      : `No TI radar answers on ${port.name}. Check that the command and data ports are not swapped, that the ` +
          'board runs the out-of-box demo and is not in flashing mode, and press its reset button.',
  )
}

/** Sends a `.cfg` line by line, and throws `LinkError` naming the line that is refused. */
export async function sendConfig(
  port: Port,
  commands: readonly TiCommand[],
  file: string,
  signal: AbortSignal,
  beforeStart: () => void,
): Promise<void> {
  const connection = new Connection(signal)
  let answer = ''
  try {
    const write = await port.open(connection, (bytes) => {
      answer = (answer + bytes.toString('latin1')).slice(-KEPT_CHARACTERS)
    })
    const ask = async ({ name, text }: TiCommand) => {
      answer = ''
      write(`${text}\n`)
      const isAnswered = () => DONE.test(answer) || REFUSED.test(answer)
      await connection.until(isAnswered, ANSWER_S[name === 'sensorStart' ? 'start' : 'usual'])
      await connection.until(() => PROMPT.test(answer), PROMPT_S)
      return DONE.test(answer)
    }
    for (const [i, command] of framed(commands).entries()) {
      if (command.name === 'sensorStart') beforeStart()
      // Stray bytes in the board's line buffer spoil the first command, so that one gets a second try.
      if ((await ask(command)) || (i === 0 && (await ask(command)))) continue
      const text = `"${excerpt(command.text)}"`
      const what = command.line > 0 ? `line ${command.line} of ${file}, ${text}` : text
      throw REFUSED.test(answer) ? refusal(what, answer) : silence(what, port, i > 0)
    }
  } finally {
    await connection.close()
  }
}
