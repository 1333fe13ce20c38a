import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import * as mat3 from '../../../shared/math/mat3.ts'
import { median, spread, spreadIndices } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../samples.ts'

/** The points p with normal · p = offsetM. The normal's largest component is positive. */
export interface Plane {
  normal: Vec3
  offsetM: number
}

/** Fewer could lie in one plane by chance. */
const MIN_DISTINCT = 30
/** Coordinates may have been rounded to centimetres. */
const ROUNDING_M = 0.008

/** A radar without elevation reports every point in one plane: z = 0, unless a driver has moved or turned them. */
export function planeOf(scans: readonly RadarScan[]): Plane | null {
  const points = spread(scans, 80)
    .flatMap((scan) => spreadIndices(pointCount(scan), 6).map((i) => vec3.at(scan.points, i * POINT_STRIDE)))
    .filter((point) => Number.isFinite(vec3.norm(point)))
  if (points.length === 0) return null
  const holds = ({ normal, offsetM }: Plane, slackM: number): boolean =>
    points.filter((point) => Math.abs(vec3.dot(normal, point) - offsetM) > slackM + 1e-3 * vec3.norm(point))
      .length <=
    0.02 * points.length
  const across = (normal: Vec3): Plane => ({
    normal,
    offsetM: median(points.map((p) => vec3.dot(normal, p))),
  })
  const level: Plane = { normal: vec3.UNIT_AXES[2], offsetM: 0 }
  if (holds(level, 0)) return level
  if (new Set(points.map((point) => Math.round(20 * vec3.norm(point)))).size < MIN_DISTINCT) return null
  const square = vec3.UNIT_AXES.map(across).find((plane) => holds(plane, 0))
  if (square) return square

  const centre = vec3.scale(points.reduce(vec3.add), 1 / points.length)
  const scatter = points
    .map((point) => vec3.sub(point, centre))
    .reduce((total, d) => mat3.add(total, mat3.outer(d, d)), mat3.ZERO)
  const eigen = new EigenvalueDecomposition(Matrix.from1DArray(3, 3, [...scatter]), { assumeSymmetric: true })
  const thinnest = vec3.at(eigen.eigenvectorMatrix.getColumn(0))
  const tilted = across(vec3.scale(thinnest, Math.max(...thinnest) < -Math.min(...thinnest) ? -1 : 1))
  return holds(tilted, ROUNDING_M) ? tilted : null
}
