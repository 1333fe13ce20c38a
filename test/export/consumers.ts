import { XMLParser } from 'fast-xml-parser'
import { Euler, Matrix4, Quaternion, Vector3 } from 'three'
import { expect } from 'vitest'
import { parse } from 'yaml'

// The consumers are played with three.js, so that they share no geometry with the exports.
export const POINT = [3, -1.5, 0.7]
export const point = () => new Vector3(...POINT)
const byQuaternion = (p, xyzw, t) => p.applyQuaternion(new Quaternion(...xyzw)).add(new Vector3(...t))
export const byAngles = (p, rpy, t) => p.applyEuler(new Euler(...rpy, 'ZYX')).add(new Vector3(...t))
const keys = (from, prefix, suffixes) => [...suffixes].map((suffix) => from[prefix + suffix])
/** ROS and Kalibr read YAML 1.1. */
export const yaml = (text) => parse(text, { version: '1.1', stringKeys: true })
export const commands = (text) => text.split('\n').filter((line) => line && !line.startsWith('#'))
export const xml = (text) => new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(text)
const byKeys = (p, file, q, t) => byQuaternion(p, keys(file, q, 'xyzw'), keys(file, t, 'xyz'))
export const byKitEntry = (p, { x, y, z, roll, pitch, yaw }) => byAngles(p, [roll, pitch, yaw], [x, y, z])

/** Each gives the radar's point in the IMU frame. */
export const CONSUMERS = {
  boresight: (text) => byQuaternion(point(), yaml(text).rotation.xyzw, yaml(text).translation.m),
  rio: (text, p = point()) => byKeys(p, yaml(text), 'q_b_r_', 'l_b_r_'),
  'ekf-rio-tc': (text, p = point()) => byKeys(p, yaml(text), 'q_RtoI_', 'p_RinI_'),
  'aaucns-rio': (text, p = point()) => byKeys(p, yaml(text), 'q_ri', 'p_ri'),
  ikalibr(text, p = point()) {
    const { SO3_Sen1ToSen2: q, POS_Sen1InSen2: t } = yaml(text).SpatialTemporalPriori
    for (const [{ key }] of [q, t]) expect(key).toEqual({ first: '/radar/scan', second: '/imu/raw' })
    return byQuaternion(p, keys(q[0].value, 'q', 'xyzw'), keys(t[0].value, 'r', ['0c0', '1c0', '2c0']))
  },
  kalibr: (text, p = point()) => p.applyMatrix4(new Matrix4(...yaml(text).cam0.T_cam_imu.flat()).invert()),
  'ros1-tf'(text, p = point()) {
    const words = commands(text).join().split(' ').slice(3)
    expect(words.slice(7)).toEqual(['imu', 'radar'])
    return byQuaternion(p, words.slice(3, 7).map(Number), words.slice(0, 3).map(Number))
  },
  'ros2-tf'(text, p = point()) {
    const flags = Object.fromEntries(
      [
        ...commands(text)
          .join()
          .matchAll(/--(\S+) (\S+)/g),
      ].map((m) => m.slice(1)),
    )
    expect([flags['frame-id'], flags['child-frame-id']]).toEqual(['imu', 'radar'])
    return byQuaternion(p, keys(flags, 'q', 'xyzw').map(Number), keys(flags, '', 'xyz').map(Number))
  },
  urdf(text, p = point()) {
    const { parent, child, origin, type } = xml(text).robot.joint
    expect([type, parent.link, child.link]).toEqual(['fixed', 'imu', 'radar'])
    return byAngles(p, origin.rpy.split(' ').map(Number), origin.xyz.split(' ').map(Number))
  },
  autoware: (text, p = point()) => byKitEntry(p, yaml(text).sensor_kit_base_link.radar),
}

/** Carries a point from a link of a URDF up to its root. */
export function toRoot(text, link, p) {
  const joint = [xml(text).robot.joint].flat().find(({ child }) => child.link === link)
  if (!joint) return p
  const numbers = (name) => (joint.origin?.[name] ?? '0 0 0').trim().split(/\s+/).map(Number)
  return toRoot(text, joint.parent.link, byAngles(p, numbers('rpy'), numbers('xyz')))
}
