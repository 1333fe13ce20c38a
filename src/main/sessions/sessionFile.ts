import { randomUUID } from 'node:crypto'
import { createReadStream, createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import type { z } from 'zod'
import type { SessionSummary } from '../../shared/session.ts'
import { messageOf, UserError } from '../../shared/UserError.ts'
import { fileNamePart } from '../../shared/paths.ts'
import { fileError, replaceFile } from '../files.ts'
import { unpackEvents } from './packEvents.ts'
import type { Outcome } from './records.ts'
import {
  FILE_FORMAT,
  FILE_VERSION,
  headerSchema,
  recordSchema,
  signatureSchema,
} from './sessionFileSchema.ts'
import type { SessionStore } from './SessionStore.ts'

/*
 * A session as a file: gzip over lines of JSON. A header with the rig and the setup, then blocks of samples, then
 * frames, and last an end record with the outcome. It is streamed both ways.
 */
const SESSION_EXTENSION = 'boresight'
const MAX_LINE_CHARACTERS = 64 << 20
const MAX_CHARACTERS = 8 * 2 ** 30

export function sessionFileName({ id, rig, recordedAt }: SessionSummary): string {
  const parts = [fileNamePart(rig.name) || 'session', fileNamePart(rig.serial), recordedAt.slice(0, 10), id]
  return `${parts.filter(Boolean).join('-')}.${SESSION_EXTENSION}`
}

export async function exportSession(store: SessionStore, id: number, path: string): Promise<void> {
  const { rig } = store.summary(id)
  const setup = store.setup(id)
  const line = (value: object) => `${JSON.stringify(value)}\n`
  function* lines() {
    // The links stay behind: their ports and addresses mean something else on another machine.
    const portable = { ...store.rigs.get(rig.id), id: undefined, live: undefined }
    yield line({ format: FILE_FORMAT, version: FILE_VERSION, rig: portable, setup })
    for (const { packed } of store.samples(id)) {
      yield line({ type: 'samples', base64: Buffer.from(packed).toString('base64') })
    }
    for (let radar = 0; radar < (setup.radars?.length ?? 1); radar++) {
      for (const { elapsedS } of store.history(id, radar))
        yield line({ type: 'frame', frame: store.frameAt(id, elapsedS, radar), radar })
      const outcome = radar > 0 && store.outcome(id, radar)
      if (outcome) yield line({ type: 'outcome', outcome, radar })
    }
    yield line({ type: 'end', outcome: store.outcome(id) })
  }
  await replaceFile(path, (draft) => pipeline(lines, createGzip(), createWriteStream(draft, { flush: true })))
}

/** All of the file or none of it. A session that is here already is left alone. */
export async function importSession(
  store: SessionStore,
  path: string,
): Promise<{ id: number; alreadyHere: boolean }> {
  const lines = readLines(path)
  try {
    const { rig, setup } = readHeader(path, (await lines.next()).value ?? '')
    const present = store.idOf(setup.uuid)
    if (present !== undefined) return { id: present, alreadyHere: true }
    const knownRigs = store.rigs.list()
    const isNewModel = rig.model !== undefined && !store.rigs.models.find(rig.model)
    const rigId = store.rigs.findOrAdd({ ...rig, live: undefined }).id
    // It takes its own identity last, so that an import that was killed can be repeated.
    const { id, release } = store.create(rigId, { ...setup, uuid: randomUUID() })
    try {
      await readRecords(path, lines, store, id).finally(release)
      store.update(id, { uuid: setup.uuid })
      return { id, alreadyHere: false }
    } catch (error) {
      store.delete(id)
      if (!knownRigs.some((known) => known.id === rigId)) store.rigs.delete(rigId)
      if (isNewModel) store.rigs.models.deleteIfUnused(rig.model ?? '')
      throw error
    }
  } finally {
    await lines.return()
  }
}

const damaged = (path: string, detail: string) =>
  new UserError(`${path} is damaged (${detail}). Nothing was imported. Export or copy it again.`)

const notASession = (path: string) =>
  new UserError(
    `${path} is not a session file. Those end in .${SESSION_EXTENSION} and come from a session's export.`,
  )

function parse<T>(schema: z.ZodType<T>, line: string, refuse: (detail: string) => UserError): T {
  let value: unknown
  try {
    value = JSON.parse(line)
  } catch {
    throw refuse('a record is not JSON')
  }
  const { data, error } = schema.safeParse(value)
  if (error) throw refuse(`${error.issues[0]?.path.join('.') || 'a record'} is not as it should be`)
  return data
}

function readHeader(path: string, line: string) {
  if (parse(signatureSchema, line, () => notASession(path)).version > FILE_VERSION) {
    throw new UserError(`${path} was exported by a newer Boresight. Upgrade Boresight to import it.`)
  }
  return parse(headerSchema, line, (detail) => damaged(path, detail))
}

async function readRecords(path: string, lines: AsyncIterable<string>, store: SessionStore, id: number) {
  let end
  const others: { outcome: Outcome; radar: number }[] = []
  for await (const line of lines) {
    const record = parse(recordSchema, line, (detail) => damaged(path, detail))
    if (record.type === 'end') end = record
    else if (record.type === 'frame') store.addFrame(id, record.frame, record.radar)
    else if (record.type === 'outcome') others.push(record)
    else store.addSamples(id, checkedSamples(path, record.base64))
  }
  if (!end) throw damaged(path, 'it is cut short')
  const all = end.outcome ? [{ outcome: end.outcome, radar: 0 }, ...others] : []
  const count = end.outcome ? (store.setup(id).radars?.length ?? 1) : 0
  if (all.length !== count || all.some(({ radar }, i) => radar !== i))
    throw damaged(path, 'it does not have one result for each radar')
  store.setOutcomes(
    id,
    all.map(({ outcome }) => outcome),
  )
}

function checkedSamples(path: string, base64: string): Uint8Array {
  const packed = Buffer.from(base64, 'base64')
  try {
    unpackEvents(packed)
  } catch (error) {
    throw damaged(path, messageOf(error))
  }
  return packed
}

async function* readLines(path: string): AsyncGenerator<string, void> {
  const file = createReadStream(path)
  const text = file.pipe(createGunzip()).setEncoding('utf8')
  file.on('error', (error) => text.destroy(fileError('read', path, error)))
  let [rest, total] = ['', 0]
  try {
    for await (const piece of text as AsyncIterable<string>) {
      const [first = '', ...others] = piece.split('\n')
      const lines = [rest + first, ...others]
      rest = lines.pop() ?? ''
      total += piece.length
      if (rest.length > MAX_LINE_CHARACTERS || total > MAX_CHARACTERS)
        throw damaged(path, 'it is far too large')
      yield* lines
    }
  } catch (error) {
    if (error instanceof UserError) throw error
    throw total === 0 ? notASession(path) : damaged(path, 'it is cut short, or fails its checksum')
  } finally {
    file.destroy()
  }
}
