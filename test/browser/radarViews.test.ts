import { expect, it } from 'vitest'
import { scratchFolder } from '../support/cli.ts'
import { FRAME, openStore, OUTCOME, recordSession } from '../sessions/record.ts'
import { RIG } from '../support/app.ts'
import { audit } from './audit.ts'
import { expectText, useBrowser } from './fixture.ts'
import { choose, field, heading, press, region } from './user.ts'

// The page alone, with states that a real run reaches only by chance.

const open = useBrowser()
const CORNERS = [
  ['front_left', 2.8, 0.7, 45],
  ['front_right', 2.8, -0.7, -45],
  ['rear_left', -1.4, 0.7, 135],
  ['rear_right', -1.4, -0.7, -135],
]
const radars = CORNERS.map(([name]) => ({ name }))

async function auditBoth(page, name) {
  await audit(page, name)
  await page.setViewportSize({ width: 390, height: 844 })
  await audit(page, `${name}-phone`)
  await page.setViewportSize({ width: 1280, height: 720 })
}

it('keeps a typed measurement with its radar when the guide turns to another', async () => {
  const { page } = await open()
  page.setDefaultTimeout(100_000)
  const socket = Promise.withResolvers()
  const measured = []
  const label = ({ name }) => ({ name, label: name, type: 'test', clock: '' })
  const origin = { kind: 'live', format: 'test', location: '', simulated: false, radars: radars.map(label) }
  const rig = { ...RIG, platform: 'ground' }
  const state = { sessionId: 1, phase: 'move', rig, settings: { radars }, origin, speed: null, links: [] }
  const each = CORNERS.map(([, aheadM, leftM, headingDeg]) => {
    const place = { aheadM, leftM, headingDeg, headingSigmaDeg: 0.1, fieldDeg: 110, isLocated: true }
    return { frame: { ...FRAME, started: true, place }, historyAdded: [], verification: null }
  })
  const measurements = [
    { key: 'zM', label: 'Lever arm z', help: "From the IMU to the centre of the radar's antenna." },
    { key: 'pitchDeg', label: 'Radar pitch', help: 'Use an inclinometer or the drawing.' },
  ]
  const updateFor = (radar) => {
    const guidance = { step: 'measure', title: 'Stop and measure', detail: 'Measure.', measurements, radar }
    return { ...each[0], sessionId: 1, radars: each, guidance }
  }
  await page.routeWebSocket(/./, (route) => {
    const server = route.connectToServer()
    route.onMessage((text) => {
      const { id, method, args } = JSON.parse(text)
      if (method === 'run.measure') measured.push(args)
      const value = method === 'run.current' ? { state, update: updateFor(2), historyByRadar: [] } : null
      if (method?.startsWith('run.')) route.send(JSON.stringify({ type: 'result', id, value }))
      else server.send(text)
    })
    socket.resolve(route)
  })
  await page.reload()
  await heading(page, 'Radar 3: rear_left')
  await field(page, 'Lever arm z').fill('40')
  await auditBoth(page, 'radars-measure')
  ;(await socket.promise).send(JSON.stringify({ type: 'event', name: 'run.update', payload: updateFor(0) }))
  await page.getByRole('radio', { name: /front_left/, checked: true }).waitFor()
  await field(page, 'Radar pitch').fill('2')
  await press(page, 'Use these values')
  await heading(page, 'Radar 1: front_left')
  expect(measured).toEqual([{ radar: 2, given: { zM: 0.4, pitchDeg: 2 } }])
  expect(await field(page, 'Lever arm z').inputValue()).toBe('')
}, 400_000)

it('names the one radar that failed, and lets no export of all pass for good', async () => {
  const home = scratchFolder()
  const outcomes = CORNERS.map(([name, x, y, yawDeg]) => {
    const outcome = structuredClone(OUTCOME)
    const [half, status] = [(yawDeg * Math.PI) / 360, Array(3).fill('converged')]
    Object.assign(outcome.calibration.result, {
      verdict: name === 'rear_left' ? 'fail' : 'pass',
      rotation: { xyzw: [0, 0, Math.sin(half), Math.cos(half)], sigmaDeg: [0.1, 0.1, 0.1], status },
      translation: { m: [x, y, 0], sigmaM: [0.005, 0.005, 0.005], status },
      directions: { lookRadar: [0.85, 0, 0], upImu: [0, 0, 1] },
    })
    return outcome
  })
  recordSession(openStore(home), { radars, settings: { radars } }, { ...outcomes[0], radars: outcomes })
  const { page, server } = await open({ home })
  page.setDefaultTimeout(100_000)
  await page.goto(`${server.url}#/sessions/1`)
  await heading(page, 'Failed: rear_left')
  await heading(page, 'Radar 3: rear_left')
  await auditBoth(page, 'radars-result')
  await choose(page, /front_right/)
  await expectText(region(page, 'Verdict'), /passed/)
  await press(page, 'Export…')
  await choose(page, 'Report')
  await expectText(page.getByRole('dialog'), /rear_left did not pass/)
  await page.getByRole('dialog').locator('iframe, .preview').first().waitFor()
  await audit(page, 'radars-export')
  expect(await page.getByRole('button', { name: /^Save calibration-report/ }).isDisabled()).toBe(true)
}, 400_000)
