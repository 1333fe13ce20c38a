import { basename } from 'node:path'
import { parse } from 'yaml'
import { UserError } from '../../../shared/UserError.ts'
import { readLines } from '../csv/lines.ts'
import { noteCutOff } from '../files/damage.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import { Notes } from '../Notes.ts'
import { headerOf, member, numberOf } from '../ros/values.ts'
import type { MessageLog } from './MessageLog.ts'

const FIELD = /^(\w+:|\s|-)/

/** Each message's text. Lines that are no fields are the tool's own warnings. */
function* textsOf(path: string, name: string, notes: Notes) {
  let text = ''
  for (const { lines, progress } of readLines(path)) {
    const texts: string[] = []
    for (const line of lines) {
      if (line.trimEnd() === '---') {
        if (text.trim() !== '') texts.push(text)
        text = ''
      } else if (FIELD.test(line) && !/^(WARNING:|\t)/.test(line)) text += `${line}\n`
    }
    checkLimit('textFileBytes', text.length, `The size of a message in ${name}`)
    yield { texts, progress }
  }
  if (text.trim() !== '') noteCutOff(notes, name)
}

/** Undefined for text that is no YAML, which the decoder then counts as damaged. */
function messageOf(text: string): unknown {
  try {
    return parse(text, {
      logLevel: 'silent',
      maxAliasCount: 0,
      uniqueKeys: text.length < LIMITS.definitionBytes,
    })
  } catch {
    return undefined
  }
}

/** What `rostopic echo` or `ros2 topic echo` prints, saved as a file. It is read as one topic of JSON messages. */
export function openTopicEcho(path: string, name: string): MessageLog {
  let first = ''
  for (const { texts } of textsOf(path, name, new Notes())) {
    first = texts.at(-1) ?? ''
    if (first) break
  }
  const timeOf = (message: unknown) =>
    headerOf(message).stampS || numberOf(member(message, 'timestamp')) / 1e6 || 0
  if (!timeOf(messageOf(first))) {
    throw new UserError(
      `${name} is the printout of a topic, but has no whole message with a time stamp. ` +
        'Record a bag instead, or export the topic with "rostopic echo -p", which adds the times of receipt.',
    )
  }
  const topic = basename(name)
  const role = /^\s*(gyr|angular_vel)\w*:/im.test(first) ? 'imu' : 'radar'
  function* read(wanted: ReadonlySet<string>, notes: Notes) {
    for (const { texts, progress } of wanted.has(topic) ? textsOf(path, name, notes) : []) {
      const messages = texts.map(messageOf).map((message) => ({
        topic,
        receiveS: timeOf(message),
        bytes: Buffer.from(message === undefined ? '' : JSON.stringify(message)),
      }))
      yield { messages, progress }
    }
  }
  return {
    format: 'topic-echo',
    topics: [{ name: topic, type: 'topic echo', encoding: 'json', role }],
    cutOff: false,
    read,
  }
}
