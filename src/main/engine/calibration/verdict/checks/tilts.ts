import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../../shared/math/mat3.ts'
import { radians } from '../../../../../shared/math/units.ts'
import { modesOf } from '../../../math/symmetric.ts'
import { isTiltGiven } from '../../given.ts'
import type { Case, Check, View } from '../Check.ts'
import { inView } from './doubts.ts'

// Checks of radars that see too little of their targets' heights.

/** Widens the sigma of the antenna's roll and pitch to at least this. */
function tiltOf(leastRad: number, subject: Case, view: View): Matrix {
  const { radar, refinement } = subject
  const { antenna } = radar.problem
  const places = refinement.fit.layout.placesOf(radar.placed)
  const fitted = refinement.solution.covariance.selection(places, places)
  const doubt = Matrix.zeros(7, 7)
  for (const axis of [antenna.look, antenna.left]) {
    const tilt = Matrix.columnVector([...mat3.apply(radar.mount.rotation, axis), 0, 0, 0, 0])
    doubt.add(tilt.mmul(tilt.transpose()).mul(Math.max(0, leastRad ** 2 - fitted.mmul(tilt).dot(tilt))))
  }
  return inView(subject, view, doubt)
}

/** Velocities that part from one line by less than this share show no more than that line. */
const ONE_LINE = 0.05
const SURE_RAD = radians(2)

/**
 * A flat radar sees only the part of its motion that lies in its plane. Turned out of the motion, it looks like one
 * whose Doppler is too small. So if one angle is unsure, or it moves along one line, all three are.
 */
export function flatTurnRad({ radar, refinement, settings }: Case): number {
  const { antenna, isDriving } = radar.problem
  if (!antenna.isFlat || isDriving || isTiltGiven(settings)) return 0
  const places = refinement.fit.layout.placesOf(radar.placed).slice(0, 3)
  const weakest = modesOf(refinement.solution.covariance.selection(places, places)).values[2]!
  // Products of neighbouring scans leave their noise out.
  const seen = radar.scans.flatMap(({ sweep: { ego }, trust }) =>
    ego && trust > 0.5 ? [ego.velocityMps] : [],
  )
  const products = seen.slice(1).reduce((sum, u, i) => mat3.add(sum, mat3.outer(u, seen[i]!)), mat3.ZERO)
  const symmetric = Matrix.from1DArray(3, 3, [...mat3.add(products, mat3.transpose(products))])
  const [, across = 0, along = 0] = modesOf(symmetric).values
  const onLine = Math.exp(-Math.max(0, across / along || 0) / ONE_LINE ** 2)
  return Math.min(1.2, Math.sqrt(Math.max(0, 4 * weakest - SURE_RAD ** 2)) + 1.2 * onLine)
}

/** The mean elevation of a flat radar's targets may lie off its plane, which passes for a tilt. */
export const flatRadar: Check = {
  name: 'flat-radar',
  run(subject, view) {
    if (!subject.radar.problem.antenna.isFlat) return {}
    const variance = flatTurnRad(subject) ** 2
    const turn = inView(subject, view, Matrix.diag([variance, variance, variance, 0, 0, 0, 0]))
    return { doubt: tiltOf(radians(5), subject, view).add(turn) }
  },
}

/** On a drive a tilt shows only in how Doppler falls off with height, and a few targets can fake that. */
export const fewTargets: Check = {
  name: 'few-targets',
  run(subject, view) {
    const { isCarried, isDriving, antenna } = subject.radar.problem
    return isCarried && isDriving && !antenna.isFlat ? { doubt: tiltOf(radians(3), subject, view) } : {}
  },
}
