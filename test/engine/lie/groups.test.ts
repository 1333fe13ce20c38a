import { Matrix } from 'ml-matrix'
import { describe, it } from 'vitest'
import { toRows } from '../../../src/main/engine/lie/blocks.ts'
import * as gal3 from '../../../src/main/engine/lie/gal3.ts'
import * as se23 from '../../../src/main/engine/lie/se23.ts'
import * as se3 from '../../../src/main/engine/lie/se3.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as tangentGroup from '../../../src/main/engine/lie/tangentGroup.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { at, scale, ZERO } from '../../../src/main/engine/math/vec3.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'

interface Group<X> {
  size: number
  identity: X
  exp(u: number[]): X
  log(x: X): number[]
  mul(x: X, y: X): X
  inverse(x: X): X
  adjoint?(x: X): number[][]
  leftJacobian?(u: number[]): number[][]
  /** The group and its algebra inside Gal(3)'s 5×5 matrices. */
  embed?: { element(x: X): gal3.Galilean; twist(u: number[]): gal3.GalileanTwist }
}

const twist = (u: number[]) => [at(u), at(u, 3)] as const
const extended = (u: number[], o = 0) => [at(u, o), at(u, o + 3), at(u, o + 6)] as const
const galilean = (u: number[]) => [...extended(u), u[9]!] as const

/** Both sides of each switch between series and closed form are among them. */
const ANGLES = [
  0,
  1e-12,
  1e-8,
  1e-4,
  0.0316,
  0.0317,
  0.5,
  0.9999,
  1.0001,
  2.5,
  Math.PI - 1e-3,
  Math.PI - 1e-9,
]

function seriesExp(m: Matrix): Matrix {
  let term = Matrix.eye(m.rows)
  const total = term.clone()
  for (let n = 1; n < 40; n++) total.add((term = term.mmul(m).div(n)))
  return total
}

function fiveByFive(
  R: mat3.Mat3,
  v: readonly number[],
  p: readonly number[],
  t: number,
  one: number,
): Matrix {
  return new Matrix([
    ...[0, 1, 2].map((i) => [...at(R, 3 * i), v[i]!, p[i]!]),
    [0, 0, 0, one, t],
    [0, 0, 0, 0, one],
  ])
}

function obeysTheLaws<X>(name: string, group: Group<X>): void {
  const random = new Random(group.size)
  const draw = (angle: number): number[] => [
    ...scale(random.direction(), angle),
    ...Array.from({ length: group.size - 3 }, () => random.normal()),
  ]
  const atEveryAngle = (check: (u: number[], angle: number) => void) => () => {
    for (const angle of ANGLES) for (let i = 0; i < 3; i++) check(draw(angle), angle)
  }
  const { exp, log, mul, inverse, adjoint, leftJacobian, embed } = group

  describe(name, () => {
    it(
      'is a group',
      atEveryAngle((u) => {
        const [x, y, z] = [exp(u), exp(draw(1)), exp(draw(2))]
        expectClose(mul(mul(x, y), z), mul(x, mul(y, z)), 1e-13)
        expectClose(mul(x, inverse(x)), group.identity, 1e-13)
        expectClose(mul(group.identity, x), x, 1e-15)
      }),
    )

    it(
      'has a logarithm that undoes its exponential',
      atEveryAngle((u) => expectClose(log(exp(u)), u, 1e-13)),
    )

    it('takes the logarithm of a half turn', () => {
      const x = exp(draw(Math.PI))
      expectClose(exp(log(x)), x, 1e-13)
    })

    it(
      'has an exponential that adds along a line',
      atEveryAngle((u) => {
        const part = (share: number) => exp(u.map((value) => value * share))
        expectClose(mul(part(0.3), part(0.7)), exp(u), 1e-13)
      }),
    )

    if (!adjoint || !leftJacobian || !embed) return

    it(
      'agrees with the power series of its matrices',
      atEveryAngle((u) => {
        const { R, v, p, t } = embed.element(exp(u))
        const [omega, alpha, beta, gamma] = embed.twist(u)
        expectClose(
          fiveByFive(R, v, p, t, 1),
          seriesExp(fiveByFive(mat3.skew(omega), alpha, beta, gamma, 0)),
          1e-13,
        )
      }),
    )

    it(
      'has the adjoint of conjugation',
      atEveryAngle((u) => {
        const x = exp(u)
        expectClose(
          adjoint(x),
          differentiate(group.size, (d) => log(mul(mul(x, exp(d)), inverse(x)))),
          1e-8,
        )
      }),
    )

    it(
      'has the left Jacobian of its exponential',
      atEveryAngle((u) => {
        const moved = (d: number[]) => log(mul(exp(u.map((value, i) => value + d[i]!)), inverse(exp(u))))
        expectClose(leftJacobian(u), differentiate(group.size, moved), 1e-8)
      }),
    )
  })
}

obeysTheLaws<mat3.Mat3>('SO(3)', {
  size: 3,
  identity: mat3.IDENTITY,
  exp: (u) => so3.exp(at(u)),
  log: (x) => [...so3.log(x)],
  mul: mat3.mul,
  inverse: mat3.transpose,
  adjoint: (x) => toRows([[x]]),
  leftJacobian: (u) => toRows([[so3.leftJacobian(at(u))]]),
  embed: { element: (R) => ({ R, v: ZERO, p: ZERO, t: 0 }), twist: (u) => [at(u), ZERO, ZERO, 0] },
})

obeysTheLaws<se3.Pose>('SE(3)', {
  ...se3,
  size: 6,
  identity: se3.IDENTITY,
  exp: (u) => se3.exp(twist(u)),
  log: (x) => se3.log(x).flat(),
  adjoint: (x) => toRows(se3.adjoint(x)),
  leftJacobian: (u) => toRows(se3.leftJacobian(twist(u))),
  embed: { element: (x) => ({ ...x, v: ZERO, t: 0 }), twist: (u) => [at(u), ZERO, at(u, 3), 0] },
})

obeysTheLaws<se23.ExtendedPose>('SE₂(3)', {
  ...se23,
  size: 9,
  identity: se23.IDENTITY,
  exp: (u) => se23.exp(extended(u)),
  log: (x) => se23.log(x).flat(),
  adjoint: (x) => toRows(se23.adjoint(x)),
  leftJacobian: (u) => toRows(se23.leftJacobian(extended(u))),
  embed: { element: gal3.fromExtendedPose, twist: (u) => [...extended(u), 0] },
})

obeysTheLaws<gal3.Galilean>('Gal(3)', {
  ...gal3,
  size: 10,
  identity: gal3.IDENTITY,
  exp: (u) => gal3.exp(galilean(u)),
  log: (x) => gal3.log(x).flat(),
  leftJacobian: (u) => gal3.leftJacobian(galilean(u)),
  embed: { element: (x) => x, twist: galilean },
})

obeysTheLaws<tangentGroup.TangentElement>('the tangent group', {
  ...tangentGroup,
  size: 18,
  identity: tangentGroup.IDENTITY,
  exp: (u) => tangentGroup.exp([extended(u), extended(u, 9)]),
  log: (x) => tangentGroup.log(x).flat(2),
})

it('conjugates a twist as the adjoint matrix does', () => {
  const random = new Random(1)
  const draw = () => Array.from({ length: 10 }, () => random.normal())
  const [X, u] = [gal3.exp(galilean(draw())), draw()]
  expectClose(gal3.conjugate(X, galilean(u)), new Matrix(gal3.adjoint(X)).mmul(Matrix.columnVector(u)), 1e-13)
})
