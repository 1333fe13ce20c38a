import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'vitest'
import { openRecording } from '../../../src/main/sources/openRecording.ts'
import { UserError } from '../../../src/shared/UserError.ts'
import { scratchFolder } from '../../support/cli.ts'

/** A new folder with these files in it. */
export function folderWith(files = {}) {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export const fileWith = (content, name = 'recording') => join(folderWith({ [name]: content }), name)

export async function readAll(path, options = {}) {
  const source = await openRecording({ path, ...options })
  const batches = await Array.fromAsync(source.read())
  const events = batches.flatMap((batch) => batch.events)
  return {
    events,
    imu: events.filter(({ kind }) => kind === 'imu'),
    scans: events.filter(({ kind }) => kind === 'scan'),
    progress: batches.map(({ progress }) => progress),
    origin: source.origin,
    findings: source.findings,
    codes: source.findings.map(({ code }) => code),
  }
}

export const look = (path, options = {}) => readAll(path, { partial: true, ...options })

/** The message with which the work is refused. */
export async function refusal(work) {
  const error = await work.then(
    () => undefined,
    (cause) => cause,
  )
  expect(error).toBeInstanceOf(UserError)
  return error.message
}

const valuesOf = (event) => [event.timeS, ...(event.points ?? [...event.gyroRadS, ...event.accelMps2])]

export function expectEvents(actual, expected, tolerance = 2e-6) {
  expect(actual.map((event) => valuesOf(event).length)).toEqual(
    expected.map((event) => valuesOf(event).length),
  )
  const wanted = expected.flatMap(valuesOf)
  const worst = actual
    .flatMap(valuesOf)
    .reduce((most, value, i) => Math.max(most, Math.abs(value - wanted[i])), 0)
  expect(worst).toBeLessThanOrEqual(tolerance)
}

export const shifted = (events, seconds) =>
  events.map((event) => ({ ...event, timeS: event.timeS + seconds }))
