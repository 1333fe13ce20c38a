// Calls as programs make them that were written for the first release.
import { join } from 'node:path'
import { beforeAll, expect, test, vi } from 'vitest'
import { runCalibrate } from '../src/main/cli/runCalibrate.ts'
import { watchedRun } from '../src/main/cli/watchedRun.ts'
import { withSessions } from '../src/main/cli/withSessions.ts'
import { withSource } from '../src/main/cli/withSource.ts'
import { settleImuUnits } from '../src/main/engine/diagnosis/imuUnits.ts'
import { repairImuTimeline, repairRadarTimeline } from '../src/main/engine/diagnosis/timeline.ts'
import { exportCalibration } from '../src/main/export/exportCalibration.ts'
import { chart } from '../src/main/export/report/chart.ts'
import { writeAaucnsRio } from '../src/main/export/writers/aaucnsRio.ts'
import { writeAutoware } from '../src/main/export/writers/autoware.ts'
import { writeEkfRioTc } from '../src/main/export/writers/ekfRioTc.ts'
import { writeIkalibr } from '../src/main/export/writers/ikalibr.ts'
import { writeKalibr } from '../src/main/export/writers/kalibr.ts'
import { reveFile } from '../src/main/export/writers/reve.ts'
import { writeRio } from '../src/main/export/writers/rio.ts'
import { writeRos1Tf, writeRos2Tf } from '../src/main/export/writers/rosTf.ts'
import { writeUrdf } from '../src/main/export/writers/urdf.ts'
import { folderInputs } from '../src/main/sources/folderInputs.ts'
import { LEVER, subjectWith } from './export/subject.ts'
import { runCli, scratchFolder } from './support/cli.ts'

const subject = subjectWith()
let path
beforeAll(async () => {
  path = join(scratchFolder(), 'still')
  await runCli(['simulate', path, '--motion', 'still', '--duration', '2'])
  vi.spyOn(process.stderr, 'write').mockReturnValue(true)
})

test('one recording is calibrated by its path', async () => {
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true)
  const status = await runCalibrate(path, { json: true })
  const [[text]] = printed.mock.calls
  printed.mockRestore()
  expect([status, JSON.parse(text).verdict]).toEqual([3, 'incomplete'])
})

test('an open source is run with its settings, and stored', async () => {
  vi.stubEnv('BORESIGHT_HOME', scratchFolder())
  const settings = { given: { zM: 0.4 } }
  const { calibration } = await withSource({ path }, {}, (source) =>
    watchedRun({ source, settings }, { save: true, rig: 'Bench' }),
  )
  expect(calibration.result.translation.m[2]).toBeCloseTo(0.4)
  expect(await withSessions(async ({ store }) => store.list())).toMatchObject([{ rig: { name: 'Bench' } }])
})

test('a folder is listed without waiting', () => {
  expect(folderInputs(path, {}).map(({ streams }) => streams[0].sensor)).toEqual(['imu', 'radar'])
})

test('a timeline is repaired from samples out of order, and units need no radar', () => {
  const stamps = [0, 0.01, 0.03, 0.02, 0.04, 0.05]
  const accelMps2 = Float64Array.from(stamps.flatMap((timeS) => [timeS, 0, 1]))
  const imu = repairImuTimeline({
    timeS: Float64Array.from(stamps),
    gyroRadS: new Float64Array(18),
    accelMps2,
  })
  expect([[...imu.stream.timeS], imu.findings[0].code]).toEqual([stamps.toSorted(), 'imu-tidied'])
  expect(settleImuUnits(imu.stream).scales.accel).toBeCloseTo(9.81)
  const scans = stamps.map((timeS) => ({ kind: 'scan', timeS, points: Float32Array.of(1, 0, 0, timeS, 0) }))
  expect(repairRadarTimeline(scans).stream.map(({ timeS }) => timeS)).toEqual(stamps.toSorted())
})

test.each(
  Object.entries({
    writeAaucnsRio,
    writeAutoware,
    writeEkfRioTc,
    writeIkalibr,
    writeKalibr,
    writeRio,
    writeRos1Tf,
    writeRos2Tf,
    writeUrdf,
  }),
)('%s returns the text of its file', (_, write) => {
  expect(write(subject)).toMatch(/calibration by Boresight/)
})

test("a reve file takes the caller's keys", () => {
  expect(reveFile('rio', { lever: 'l_', rotation: 'q_' }, subject, {}).body).toContain(`l_x: ${LEVER[0]}`)
})

test('a chart needs no size, and a report only the words of a verification', () => {
  const series = [
    {
      kind: 'line',
      points: [
        [0, 0],
        [1, 1],
      ],
    },
  ]
  expect(chart({ title: 'T', xLabel: 'x', yLabel: 'y', series }).text).toContain('viewBox="0 0 340 170"')
  const verification = { against: 'Session 1', message: 'It has changed.' }
  expect(exportCalibration('report', { ...subject, verification })).toMatch(/Session 1.*has changed/)
})
