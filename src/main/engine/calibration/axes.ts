/** The seven calibrated quantities, in the order of every 7-vector and 7×7 covariance (rad, m, s). */
export const AXES = ['rx', 'ry', 'rz', 'tx', 'ty', 'tz', 'offset'] as const
export type Axis = (typeof AXES)[number]

export const AXIS_NAMES: Record<Axis, string> = {
  rx: 'rotation about x',
  ry: 'rotation about y',
  rz: 'rotation about z',
  tx: 'lever arm x',
  ty: 'lever arm y',
  tz: 'lever arm z',
  offset: 'time offset',
}
