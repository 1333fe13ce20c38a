import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scratchFolder } from '../support/cli.ts'
import { byAngles, point, toRoot } from './consumers.ts'
import { LEVER, LOPSIDED } from './subject.ts'

export const RADAR_ORIGIN = `<origin rpy = '0 0  0'\n\t\t\txyz="0.5  0 0.25" />`

/** Radar and IMU hang from different, turned links of a turret. The rest is there to be left alone. */
export const ROBOT = `<?xml version="1.0"?>
<!-- Prüfstand -- do not edit <joint name="radar_joint"> -->
<robot name='rover' xmlns:xacro="http://www.ros.org/wiki/xacro">
\t<link name="base_link"/><link name="turret"/><link name="mast"/><link name="bracket"/>
\t<link name="box"/><link name="imu"/><link name="radar"/><link name="radar_cover"/>
\t<joint name="pan" type="continuous"><parent link="base_link"/><child link="turret"/><origin xyz="0 0 1"/></joint>
\t<joint name="a&gt;b" type="fixed"><parent link="turret"/><child link="mast"/>
\t\t<origin xyz="0.2 -0.1 0.7" rpy="0.1 1.5707963267948966 -0.8"/></joint>
\t<joint name="b>c" type="fixed"><parent link="mast"/><child link="bracket"/><origin rpy="-2.2 0.3 3e-1"/></joint>
\t<joint name="c" type="fixed"><parent link="turret"/><child link="box"/><origin xyz="-.3 0 .1" rpy="0 -0.6 2"/></joint>
\t<joint name="d" type="fixed"><parent link="box"/><child link="imu"/><origin xyz="0 0.02 0" rpy="3.14159 0 1"/></joint>
\t<joint type='fixed'
\t       name="radar_joint">
\t\t<!-- <origin xyz="9 9 9" rpy="0 0 0"/> was the drawing -->
\t\t<child link='radar'/>  <parent link="bracket" />
\t\t${RADAR_ORIGIN}
\t</joint>
\t<joint name="e" type="fixed"><parent link="radar"/><child link="radar_cover"/><origin xyz="0.5 0 0.25"/></joint>
\t<gazebo><joint name="radar_joint"><parent link="x"/><child link="radar"/><origin xyz="1 1 1"/></joint></gazebo>
</robot>`

export const KIT = `# Measured with a tape, 3°
sensor_kit_base_link:
  camera0/camera_link: {x: 0.1, y: 0.5, z: -0.2, roll: 0, pitch: 0.3, yaw: 1}
  "radar":   # the front one
    yaw: "1.5"
    x: 1e-1    # metres
    y: '0'
    z: -0.00
    roll: 0
    pitch:
      0.5
  tamagawa/imu_link:
    x: 0.3
    y: -0.1
    z: 0.2
    roll: 3.14159265359
    pitch: 0.2
    yaw: 3.14159265359
`

/** A point of the radar lands in the same place through the file's own joints as through the mount and the IMU. */
export function expectMountIn(text, { rpy = LOPSIDED, lever = LEVER, radar = 'radar', within = 1e-6 } = {}) {
  const plain = text.replace(/<!--.*?-->/gs, '')
  const throughImu = toRoot(plain, 'imu', byAngles(point(), rpy, lever))
  expect(toRoot(plain, radar, point()).distanceTo(throughImu)).toBeLessThan(within)
}

export function expectValidUrdf(bytes) {
  const path = join(scratchFolder(), 'robot.urdf')
  writeFileSync(path, bytes)
  const { error, status, stderr } = spawnSync('check_urdf', [path], { encoding: 'utf8' })
  if (error)
    throw new Error('check_urdf is needed. Install liburdfdom-tools, as .ci/run does.', { cause: error })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
}

/** Every byte is the same but for the numbers within `part`. */
export function expectOnlyNumbersChanged(before, after, part) {
  const [old, now] = [before, after].map((bytes) => Buffer.from(bytes).toString('latin1'))
  const start = old.indexOf(part)
  const rest = old.length - start - part.length
  const blanked = (text) => text.replace(/-?\d+(\.\d+)?(e-?\d+)?/g, '#')
  expect(start).toBeGreaterThanOrEqual(0)
  expect(now.slice(0, start)).toBe(old.slice(0, start))
  expect(now.slice(now.length - rest)).toBe(old.slice(old.length - rest))
  expect(blanked(now.slice(start, now.length - rest))).toBe(blanked(part))
}
