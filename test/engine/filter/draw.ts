import * as symmetry from '../../../src/main/engine/filter/symmetry.ts'
import type { Input, State } from '../../../src/main/engine/filter/system.ts'
import type { Random } from '../../../src/main/engine/math/Random.ts'

export const drawSymmetry = (random: Random): symmetry.Symmetry =>
  symmetry.exp(Array.from({ length: 24 }, () => random.normal()))

export const drawState = (random: Random): State => symmetry.phi(drawSymmetry(random), symmetry.ORIGIN)

export const drawInput = (random: Random): Input => ({
  w: [random.normal3(), random.normal3(5), random.normal3(), 1],
  tau: [random.normal3(), random.normal3(), random.normal3()],
  mu: [random.normal3(), random.normal3()],
})
