import { expect, it } from 'vitest'
import { readPoses } from '../../src/main/sources/readPoses.ts'
import { bagBytes, db3Bytes } from './support/containers.ts'
import { entries, header, imuTopic, topic, xyz } from './support/messages.ts'
import { fileWith, refusal } from './support/recordings.ts'
import { rigData } from './support/rig.ts'
import { csv, ticks } from './support/tables.ts'

const { imu } = rigData({ seconds: 1 })
const poses = imu.map(({ timeS, gyroRadS }) => ({ timeS, positionM: gyroRadS, xyzw: [0.1, 0.3, -0.3, 0.9] }))
const tumRows = poses.map(({ timeS, positionM, xyzw }) => [timeS, ...positionM, ...xyzw])
const read = (content, topicName = undefined) =>
  readPoses({ path: fileWith(content), topic: topicName, topicFlag: '--poses' })

const rotation = ({ xyzw }) => ({ ...xyz(xyzw), w: xyzw[3] })
const poseOf = (pose) => ({ position: xyz(pose.positionM), orientation: rotation(pose) })
const poseTopic = (name, type, body, ros2 = false) =>
  topic(
    name,
    type,
    entries(poses, (pose) => ({ header: header(pose.timeS), child_frame_id: 'body', ...body(pose) })),
    { ros2 },
  )
const stamped = (name) => poseTopic(name, 'geometry_msgs/PoseStamped', (pose) => ({ pose: poseOf(pose) }))

it.each([
  ['TUM', csv('# ground truth trajectory\n# timestamp tx ty tz qx qy qz qw', tumRows, ' ')],
  ['TUM with no header', csv('# made with a motion capture system', tumRows, ' ')],
  [
    'EuRoC, with w first',
    csv(
      '#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], v_RS_R_x [m s^-1]',
      tumRows.map(([t, x, y, z, qx, qy, qz, qw]) => [ticks(t, 1e6), x, y, z, qw, qx, qy, qz, 0]),
    ),
  ],
  ['a pose topic', bagBytes([stamped('/pose')])],
  [
    'a transform topic',
    bagBytes([
      poseTopic('/vicon', 'geometry_msgs/TransformStamped', (pose) => ({
        transform: { translation: xyz(pose.positionM), rotation: rotation(pose) },
      })),
    ]),
  ],
  [
    'an odometry topic',
    db3Bytes([poseTopic('/odom', 'nav_msgs/Odometry', (pose) => ({ pose: { pose: poseOf(pose) } }), true)]),
  ],
])('reads %s', async (_, content) => {
  const flat = (list) => list.flatMap(({ timeS, positionM, xyzw }) => [timeS, ...positionM, ...xyzw])
  expect(flat((await read(content)).poses)).toEqual(flat(poses).map((value) => expect.closeTo(value, 6)))
})

it('asks which of two topics, and finds none in a bag without one', async () => {
  const two = bagBytes([stamped('/a'), stamped('/b')])
  expect(await refusal(read(two))).toMatch(/\/a, \/b.*--poses/)
  expect((await read(two, '/b')).name).toBe('/b')
  expect((await read(bagBytes([imuTopic(imu)]))).poses).toEqual([])
})

it('leaves out poses that were lost, and refuses tables that are not poses', async () => {
  const lost = await read(csv('', tumRows.with(3, [poses[3].timeS, 0, 0, 0, 0, 0, 0, 0]), ' '))
  expect([lost.poses.length, lost.findings[0].code]).toEqual([poses.length - 1, 'invalid-poses'])
  expect(
    await refusal(
      read(
        csv(
          '',
          tumRows.map((row) => row.with(7, 3)),
          ' ',
        ),
      ),
    ),
  ).toMatch(/unit quaternions/)
  expect(await refusal(read(csv('', tumRows)))).toMatch(/Put a header/)
})
