import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import * as se3 from '../../src/main/engine/lie/se3.ts'
import { poseOf } from '../../src/main/engine/evaluation/groundTruth.ts'
import type { TrajectoryPose } from '../../src/main/engine/calibration/result.ts'
import { toQuaternion } from '../../src/main/engine/math/rotation.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { writeSimulatedRecording } from '../../src/main/export/simulatedRecording.ts'
import { writeTum } from '../../src/main/export/tum.ts'
import { readPoses } from '../../src/main/sources/readPoses.ts'
import { bagBytes } from '../sources/support/containers.ts'
import { cloudTopic, entries, header, imuTopic, topic, xyz } from '../sources/support/messages.ts'
import { START_S } from '../sources/support/rig.ts'
import { runCli, scratchFolder } from '../support/cli.ts'
import { REAL_BAG } from '../support/realBag.ts'
import { hasTestData } from '../support/testData.ts'

const SIMULATION = { seed: 3, durationS: 14, restS: 3 }
const [recording, other] = [scratchFolder(), scratchFolder()]
const posesIn = async (path: string) => (await readPoses({ path, topicFlag: '' })).poses

async function evaluated(...args: string[]) {
  const { status, stdout, stderr } = await runCli(['evaluate', ...args, '--json'])
  expect(stdout, stderr).not.toBe('')
  return { status, ...JSON.parse(stdout) }
}

async function truthChanged(change: (pose: TrajectoryPose) => TrajectoryPose): Promise<string> {
  const path = join(scratchFolder(), 'changed.tum')
  writeFileSync(path, writeTum((await posesIn(join(recording, 'truth.tum'))).map(change)))
  return path
}

const tum = join(other, 'path.tum')
let plain: Awaited<ReturnType<typeof evaluated>>

beforeAll(async () => {
  await writeSimulatedRecording(recording, SIMULATION, false)
  plain = await evaluated(recording, '--tum', tum)
})

describe('boresight evaluate', () => {
  it('measures the filter against the truth beside a recording, and writes its trajectory', async () => {
    const { status, convergence, accuracy, findings } = plain
    expect([status, convergence, findings]).toEqual([0, 'converged', []])
    expect(accuracy.positionDriftPercent).toBeLessThan(1)
    expect(accuracy.rotationRmseDeg).toBeLessThan(1)
    expect((await posesIn(tum)).length).toBeGreaterThan(130)
    // Its own trajectory is a truth from which it does not differ.
    expect((await evaluated(recording, '--truth', tum)).accuracy.translationRmseM).toBeLessThan(1e-5)
  })

  it('gives the same figures for the same truth in EuRoC form', async () => {
    const path = join(other, 'data.csv')
    const rows = (await posesIn(join(recording, 'truth.tum'))).map(
      ({ timeS, positionM, xyzw: [x, y, z, w] }) =>
        [Math.round(timeS * 1e9), ...positionM, w, x, y, z].join(','),
    )
    const header =
      '#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z []'
    writeFileSync(path, [header, ...rows].join('\n'))
    const euroc = await evaluated(recording, '--truth', path)
    expect(euroc.accuracy.translationRmseM).toBeCloseTo(plain.accuracy.translationRmseM, 6)
  })

  it("finds the truth on a bag's pose topic", async () => {
    const events = [...simulate(SIMULATION).events].map((event) => ({
      ...event,
      timeS: event.timeS + START_S,
    }))
    const poses = (await posesIn(join(recording, 'truth.tum'))).map((pose) => ({
      ...pose,
      timeS: pose.timeS + START_S,
    }))
    const message = ({ timeS, positionM, xyzw }: TrajectoryPose) => ({
      header: header(timeS),
      pose: { position: xyz(positionM), orientation: { ...xyz(xyzw), w: xyzw[3] } },
    })
    const path = join(other, 'run.bag')
    writeFileSync(
      path,
      bagBytes([
        imuTopic(events.filter(({ kind }) => kind === 'imu')),
        cloudTopic(events.filter(({ kind }) => kind === 'scan')),
        topic('/mocap', 'geometry_msgs/PoseStamped', entries(poses, message)),
      ]),
    )
    const { truth, accuracy } = await evaluated(path)
    expect(truth).toBe('/mocap')
    expect(accuracy.translationRmseM).toBeCloseTo(plain.accuracy.translationRmseM, 2)
  })

  it('starts a baseline off a given mount, and says so in words', async () => {
    const reference = ['--reference', join(recording, 'truth.json')]
    const { status, stdout } = await runCli([
      'evaluate',
      recording,
      ...reference,
      '--filter',
      'ekf',
      '--matcher',
      'learned',
      '--start-error',
      '10',
      '--start-axis',
      '1,1,0',
    ])
    expect(status).toBe(0)
    expect(stdout).toMatch(/EKF, with learned matches/)
    expect(stdout).toMatch(/converged: started 10\.0 deg off, ended 0\.\d+ deg off/)
    expect(stdout).toMatch(/Pose ANEES/)
  })

  it('fails against a reference that the data contradict', async () => {
    const path = join(other, 'wrong.json')
    writeFileSync(path, JSON.stringify({ rotation: { xyzw: [0, 0, 0, 1] }, translation: { m: [0, 0, 0] } }))
    expect(await evaluated(recording, '--reference', path, '--start-error', '30')).toMatchObject({
      status: 4,
      convergence: 'fail',
    })
  })

  it('warns of a truth that is not of the IMU', async () => {
    const turn = se3.exp([
      [Math.PI / 2, 0, 0],
      [0, 0, 0],
    ])
    const path = await truthChanged((pose) => ({
      ...pose,
      xyzw: toQuaternion(se3.mul(poseOf(pose), turn).R),
    }))
    expect((await evaluated(recording, '--truth', path)).findings).toMatchObject([{ code: 'truth-frame' }])
  })

  it('refuses a truth on another clock', async () => {
    const path = await truthChanged((pose) => ({ ...pose, timeS: pose.timeS + 5000 }))
    expect(await runCli(['evaluate', recording, '--truth', path])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/5000\.0 to .* do not cover the recording/),
    })
  })

  it('does not write over the truth', async () => {
    const truth = join(recording, 'truth.tum')
    const before = readFileSync(truth, 'utf8')
    expect((await runCli(['evaluate', recording, '--tum', truth])).status).toBe(2)
    expect(readFileSync(truth, 'utf8')).toBe(before)
  })

  it('says why it cannot start on a rig that never moves', async () => {
    const still = scratchFolder()
    await writeSimulatedRecording(still, { motion: 'still', durationS: 5 }, false)
    expect(await runCli(['evaluate', still])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cannot be started.*mov/is),
    })
  })

  it.each([
    ['--start-error', '200'],
    ['--start-axis', '0,0,0'],
    ['--filter', 'ukf'],
  ])('refuses %s %s', async (...flag) => {
    expect((await runCli(['evaluate', recording, ...flag])).status).toBe(2)
  })

  if (hasTestData) {
    it('brings the real recording back from 10°, with no truth', async () => {
      const { status, accuracy, finalErrorDeg } = await evaluated(REAL_BAG, '--start-error', '10')
      expect([status, accuracy]).toEqual([0, null])
      expect(finalErrorDeg).toBeLessThan(1.5)
    })
  }
})
