import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { connect, RIG, serve, until } from '../support/app.ts'
import { runCli, scratchFolder } from '../support/cli.ts'

const folder = scratchFolder()
const practice = { kind: 'practice', seed: 3, speed: 5 }
const recording = (speed) => ({ kind: 'recording', request: { path: folder }, speed })
let server, app

beforeAll(async () => {
  await runCli(['simulate', folder, '--duration', '12'])
  server = await serve({ isWarm: true })
  app = await connect(server.url)
})

describe('the practice rig', () => {
  let first

  test('goes from Check through guidance to a right result, and finishes by itself', async () => {
    const { sessionId: id } = await app.call('run.start', { rig: RIG, source: practice })
    await until(() => app.updates.at(-1)?.inspection?.radar)
    expect(app.updates.at(-1).guidance).toBeNull()
    await expect(app.call('run.start', { rig: RIG, source: practice })).rejects.toThrow(/already going/)
    await app.call('run.proceed')
    await app.ended(id)
    expect([...new Set(app.states.map(({ phase }) => phase))]).toEqual([
      'check',
      'move',
      'finishing',
      'finished',
    ])
    expect(app.updates.at(-1).guidance.step).toBe('stop')
    const times = app.updates.map(({ frame }) => frame.elapsedS)
    expect(Math.max(...times.slice(1).map((time, i) => time - times[i]))).toBeLessThan(2.1)
    // The guidance's animation has a fixed size; nothing else may grow with the run.
    const sizes = app.updates.map((update) => JSON.stringify({ ...update, guidance: null }).length)
    expect(Math.max(...sizes)).toBeLessThan(10_000)

    first = await app.call('session.get', { id })
    expect(first).toMatchObject({ verdict: 'pass', origin: { simulated: true }, fromPrevious: null })
    expect(first.truth.error.angleDeg).toBeLessThan(2)
    expect(first.truth.error.distanceM).toBeLessThan(0.03)
    expect(first.history).toEqual(app.updates.flatMap(({ historyAdded }) => historyAdded))
    const moment = first.history.at(-2)
    const frame = await app.call('session.frame', { id, elapsedS: moment.elapsedS + 0.1 })
    expect(frame).toMatchObject(moment)
    expect(frame.scan.points.length).toBeGreaterThan(10)
  })

  test('exports as a download, marked as simulated', async () => {
    const { url } = await app.call('export.save', { id: first.id, format: 'boresight' })
    const text = await (await fetch(new URL(url, server.url))).text()
    expect(parse(text).verdict).toBe('pass')
    expect(text).toContain('SIMULATED')
  })

  test('a verify run finds a knock, which then shows against the last result and in the drift', async () => {
    const source = { ...practice, knockDeg: 8 }
    const session = await app.run({ source, reference: { kind: 'session', id: first.id } })
    expect(session).toMatchObject({
      mode: 'verify',
      outcome: 'moved',
      fromPrevious: { session: { id: first.id } },
    })
    const [{ points }] = await app.call('rig.drift', { id: first.rig.id })
    expect(points[0].change.angleDeg).toBeCloseTo(0)
    expect(points[1].change.angleDeg).toBeGreaterThan(4)
  })

  test("a tape measurement takes effect mid-run, and a simulated one never becomes the rig's own", async () => {
    const { sessionId: id } = await app.call('run.start', { rig: RIG, source: practice })
    await app.call('run.measure', { given: { zM: 0.07 } })
    await until(() => app.updates.at(-1).sessionId === id && app.updates.at(-1).frame.elapsedS > 1)
    await app.call('run.finish')
    await app.ended(id)
    const { calibration, settings } = await app.call('session.get', { id })
    expect([calibration.result.translation.status[2], settings.given]).toEqual(['given', { zM: 0.07 }])
    expect((await app.call('rig.list'))[0].given).toBeUndefined()
    await expect(app.call('export.save', { id, format: 'rio' })).rejects.toThrow(/did not pass/)
    expect(await app.call('export.save', { id, format: 'rio', confirmed: true })).toMatchObject({
      kind: 'download',
    })
  })
})

describe('a recording', () => {
  test('at 1× keeps time, is found by a page that comes later, and ends as the command line does', async () => {
    const startedMs = performance.now()
    const { sessionId: id } = await app.call('run.start', { rig: RIG, source: recording(1) })
    await until(() => app.updates.at(-1).sessionId === id && app.updates.at(-1).frame.elapsedS > 1.2)
    const { state, update, history } = await (await connect(server.url)).call('run.current')
    expect(update.frame.elapsedS).toBeLessThan((performance.now() - startedMs) / 1000)
    expect([state.phase, history.length > 0]).toEqual(['move', true])
    await app.call('run.speed', { speed: 'at-once' })
    await app.ended(id)
    expect(app.updates.at(-1).progress).toBe(1)
    const { source, ...result } = JSON.parse((await runCli(['calibrate', folder, '--json'])).stdout)
    expect(await app.call('session.get', { id })).toMatchObject({ origin: source, calibration: { result } })
  })

  test('takes a tape measurement on its result, in place', async () => {
    const [{ id }] = (await app.call('session.list')).sessions
    const zM = JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')).translation.m[2]
    const labels = []
    const onProgress = ({ label }) => labels.push(label)
    const { calibration } = await app.call('session.measure', { id, given: { zM } }, { onProgress })
    expect(calibration.result.translation.status[2]).toBe('given')
    expect([labels[0], labels.at(-1)]).toEqual(['Reading', 'Fitting'])
  })

  test('discarded, or unreadable, leaves no session', async () => {
    const before = await app.call('session.list')
    const { sessionId } = await app.call('run.start', { rig: RIG, source: recording(1) })
    await until(() => app.updates.at(-1).sessionId === sessionId)
    await app.call('run.discard')
    expect(app.states.at(-1).phase).toBe('discarded')
    const source = { ...recording(1), request: { path: join(folder, 'missing.bag') } }
    await expect(app.call('run.start', { rig: RIG, source })).rejects.toThrow(/missing\.bag/)
    expect(await app.call('session.list')).toEqual(before)
  })

  test('is checked with progress, and the check can be cancelled', async () => {
    const request = { path: folder }
    const cancel = new AbortController()
    const cancelled = app.call(
      'recording.inspect',
      { request },
      { signal: cancel.signal, onProgress: () => cancel.abort() },
    )
    await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' })
    expect((await app.call('recording.inspect', { request })).inspection.imu.samples).toBe(2400)
  })

  test('dropped as two files in an unknown layout is mapped once, and the rig remembers', async () => {
    const [imuFile, radarFile] = [join(scratchFolder(), 'b.csv'), join(scratchFolder(), 'a.csv')]
    const lines = (name, count) =>
      readFileSync(join(folder, name), 'utf8').split('\n').slice(0, count).join('\n') + '\n'
    writeFileSync(imuFile, lines('imu.csv', 400))
    writeFileSync(radarFile, lines('radar.csv', 800).replace('doppler', 'quux'))
    const request = await app.call('recording.identify', { paths: [radarFile, imuFile] })
    expect(request).toEqual({ imuFile, radarFile })
    expect((await app.call('recording.survey', { request })).survey.radar.needs).toBe('mapping')
    const mapped = { ...request, radarFields: { doppler: 'quux' } }
    const { id, rig } = await app.run({ source: { kind: 'recording', request: mapped, speed: 'at-once' } })
    expect(await app.call('recording.survey', { request, rigId: rig.id })).toMatchObject({
      request: mapped,
      usedRememberedLayout: true,
    })
    expect(await app.call('recording.survey', { request: { path: folder }, rigId: rig.id })).toMatchObject({
      usedRememberedLayout: false,
    })

    await app.call('session.measure', { id, given: { zM: 0.3 } })
    expect((await app.call('rig.list'))[0].given).toEqual({ zM: 0.3 })
    const rerun = await app.run({
      source: { kind: 'session', id, speed: 'at-once' },
      settings: { guess: { translationM: [1, 0, 0.3] } },
    })
    expect(rerun).toMatchObject({ rerunOf: id, settings: { given: { zM: 0.3 } } })
    expect(Object.keys(rerun.fromNominal)).toEqual(['translationM', 'distanceM'])
  })
})
