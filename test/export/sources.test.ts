import { Vector3 } from 'three'
import { expect, it } from 'vitest'
import { fromRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { exportCalibration, renderExport } from '../../src/main/export/exportCalibration.ts'
import { readFileReference } from '../../src/main/service/reference.ts'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import { bagBytes } from '../sources/support/containers.ts'
import { cloudTopic, header, imuTopic, topic } from '../sources/support/messages.ts'
import { fileWith, folderWith, look, readAll } from '../sources/support/recordings.ts'
import { rigData } from '../sources/support/rig.ts'
import { tiFrame } from '../sources/support/tiFrames.ts'
import { byAngles, CONSUMERS, yaml } from './consumers.ts'
import { ROBOT } from './robot.ts'
import { LEVER, LOPSIDED, subjectWith, TI_FIELDS } from './subject.ts'

// What exports need to know of a source, taken from the readers themselves.

const { imu, scans } = rigData({ seconds: 4 })

it("a TI capture's point reaches the IMU as the ROS driver publishes it, and its .cfg gives the scan's length", async () => {
  const read = await look(
    folderWith({
      'run.dat': Buffer.concat(scans.map((scan, i) => tiFrame(scan, i))),
      'run.cfg': 'profileCfg 0 60 7 3 24 0 0 166 1 256 12500 0 0 158\nframeCfg 0 2 32 0 100 1 0\n',
    }),
  )
  const subject = { ...subjectWith(), origin: read.origin }
  const [x, y, z] = read.scans[0].points
  const text = exportCalibration('urdf', subject, { imuFrame: 'imu', radarFrame: 'radar' })
  const inImu = byAngles(new Vector3(x, y, z), LOPSIDED, LEVER)
  expect(CONSUMERS.urdf(text, new Vector3(y, -x, z)).distanceTo(inImu)).toBeLessThan(1e-6)
  expect(yaml(exportCalibration('rio', subject)).radar_frame_ms).toBe(2.98)
})

it.each([
  [-0.1, true],
  [0.01, false],
])(
  'with triggers received %s s from their scans, a warning of late scans is %s',
  async (receivedS, isLate) => {
    const triggers = scans.map(({ timeS }, i) => [timeS + receivedS, header(timeS, i)])
    const topics = [
      imuTopic(imu),
      cloudTopic(scans, { stampOf: () => 0 }),
      topic('/sync', 'std_msgs/Header', triggers),
    ]
    const { origin } = await readAll(fileWith(bagBytes(topics)))
    expect(
      renderExport('rio', { ...subjectWith(), origin })
        .warnings.join()
        .includes('next trigger'),
    ).toBe(isLate)
  },
)

it("a bag's frames and point fields settle how a file is read, before the bag itself is", async () => {
  const { origin } = await openRecording({ path: fileWith(bagBytes([imuTopic(imu), cloudTopic(scans)])) })
  const foreign = exportCalibration('rio', subjectWith(), { radarFields: TI_FIELDS }).replace(
    /^(#|boresight).*/gm,
    '',
  )
  const { mount } = readFileReference({ path: fileWith(foreign) }, origin)
  expect(mount.rotation).toEqual(fromRollPitchYaw(LOPSIDED).map((value) => expect.closeTo(value, 7)))
  expect(readFileReference({ path: fileWith(ROBOT) }, origin).notes).toEqual([
    'radar is taken as the radar, imu as the IMU.',
  ])
})
