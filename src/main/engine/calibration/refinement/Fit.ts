import * as mat3 from '../../../../shared/math/mat3.ts'
import { Random } from '../../../../shared/math/Random.ts'
import { clamp, range } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { Layout, type Block } from './blocks/Block.ts'
import { IMU_TERMS, type Reading } from './blocks/imuFlaws.ts'
import { STATE_SIZE, type Smoothed } from './Chain.ts'
import { Gram, noEvidence, sumOf, type Stretch } from './Evidence.ts'
import type { Measurer, Rows } from './Measurer.ts'
import { KNOT_S, type Path } from './Path.ts'
import { drawErrors } from './pathErrors.ts'
import type { RadarFit } from './RadarFit.ts'
import type { VehicleFit } from './VehicleFit.ts'

const SHORTEST_STRETCH_S = 0.5
const MOST_STRETCHES = 120

/** What the columns are made of. */
interface Regressors {
  readings: readonly Reading[]
  at(rows: Rows): Pick<Rows, 'columns' | 'reading'>
}

/** One motion, the parameters of everything that measures it, and the least-squares problem about them. */
export class Fit {
  readonly path: Path
  readonly radars: readonly RadarFit[]
  readonly vehicle: VehicleFit | null
  readonly layout: Layout
  readonly #measurers: readonly Measurer[]
  #rows: Rows[] = []
  #logDeterminant = 0

  /** Blocks other than `solved` are held. */
  constructor(
    path: Path,
    radars: readonly RadarFit[],
    vehicle: VehicleFit | null,
    solved?: readonly Block[],
  ) {
    this.path = path
    this.radars = radars
    this.vehicle = vehicle
    this.#measurers = vehicle ? [...radars, vehicle] : radars
    this.layout = new Layout(solved ?? [...this.#measurers.flatMap(({ blocks }) => blocks), path.flaws])
  }

  /** To be called after any change of the estimate, the noise or the observations, before the methods below. */
  linearize(): this {
    this.path.linearize()
    this.#rows = this.#measurers.flatMap((measurer) => measurer.rows()).sort((a, b) => a.knot - b.knot)
    this.#logDeterminant = this.path.chain.factorize(this.#rows)
    return this
  }

  /** −2 log likelihood at the present parameters. */
  deviance(): number {
    return this.#smooth(this.layout.reach.map(() => 0)).squares + this.#logDeterminant
  }

  /** All that the data say about the parameters, stretch by stretch. */
  stretches(): Stretch[] {
    const { timesS, readings } = this.path
    const knots = Math.max(Math.round(SHORTEST_STRETCH_S / KNOT_S), Math.ceil(timesS.length / MOST_STRETCHES))
    const stretches = range(Math.ceil(timesS.length / knots)).map((i) => ({
      ...noEvidence(this.layout.size),
      startS: timesS[i * knots]!,
      endS: timesS[(i + 1) * knots] ?? timesS.at(-1)!,
    }))
    const gram = new Gram(this.layout.size)
    let open = stretches[0]!
    this.#whiten({ readings, at: (rows) => rows }, (rows, innovations) => {
      const stretch = stretches[Math.floor(rows.knot / knots)]!
      if (stretch !== open) gram.emptyInto(open)
      open = stretch
      gram.add(innovations)
      rows.measurer.addDirect?.(rows, stretch, this.layout)
    })
    gram.emptyInto(open)
    return stretches
  }

  /**
   * The information that the fit would claim if there were no motion at all. Its Jacobians are made of estimated
   * velocities and noisy rates, so noise looks like motion; here they are made of nothing but those errors.
   */
  spuriousInformation(): Float64Array {
    const random = new Random(1)
    const draws = clamp(Math.round(600 / this.path.timesS.length), 1, 4)
    const gram = new Gram(this.layout.size)
    for (let draw = 0; draw < draws; draw++) {
      const errors = drawErrors(this.path, random)
      const at: Regressors['at'] = (rows) => {
        const { moment, reading } = errors.at(rows.moment)
        const columns = rows.measurer.columns(rows.index, moment)
        return { reading, columns: columns.map((column, j) => vec3.sub(column, rows.columns[j]!)) }
      }
      this.#whiten({ readings: errors.readings, at }, (_, innovations) => gram.add(innovations))
    }
    return sumOf([gram.emptyInto(noEvidence(this.layout.size))], 1 / draws).information
  }

  /** Moves the parameters by `step`, and the states to where they then fit best. The noise may be found anew. */
  advance(step: readonly number[] = this.layout.reach.map(() => 0), learnsNoise = false): void {
    const smoothed = this.#smooth(step)
    this.#rows.forEach((rows, m) => rows.measurer.settle?.(rows, vec3.at(smoothed.rowPulls, 3 * m)))
    this.path.move(smoothed)
    if (learnsNoise) this.#learnNoise(smoothed)
    this.layout.move(step)
  }

  /** Returns a function that brings the parameters and the states back to where they are now. */
  bookmark(): () => void {
    const { states, readings } = this.path
    const marks = this.layout.blocks.map((block) => block.bookmark())
    return () => {
      Object.assign(this.path, { states, readings })
      for (const goBack of marks) goBack()
    }
  }

  #places(): Map<Measurer, number[]> {
    return new Map(this.#measurers.map((m) => [m, m.blocks.flatMap((block) => this.layout.placesOf(block))]))
  }

  #whiten(regressors: Regressors, take: (rows: Rows, innovations: Float64Array) => void): void {
    const { chain, defects, flaws } = this.path
    const [all, last, places] = [this.#rows, this.layout.size, this.#places()]
    const firstFlaw = this.layout.placesOf(flaws)[0]!
    const terms = firstFlaw < 0 ? [] : IMU_TERMS
    chain.whiten({
      width: last + 1,
      addAtKnot(k, states) {
        const reading = regressors.readings[k]!
        for (const term of terms)
          chain.addBiasChange(
            k,
            term.state,
            reading[term.reading]!,
            states,
            STATE_SIZE * (firstFlaw + term.flaw),
          )
        for (let i = 0; i < STATE_SIZE; i++) states[STATE_SIZE * last + i]! += defects[STATE_SIZE * k + i]!
      },
      setAtRows(m, values) {
        const rows = all[m]!
        const { columns, reading } = regressors.at(rows)
        const own = places.get(rows.measurer)!
        for (let j = 0; j < own.length; j++) if (own[j]! >= 0) addAt(values, own[j]!, columns[j]!, 1)
        for (const term of terms)
          addBiasChange(values, firstFlaw + term.flaw, rows, term.state, reading[term.reading]!)
        addAt(values, last, rows.miss, -1)
      },
      take: (m, innovations) => take(all[m]!, innovations),
    })
  }

  #smooth(step: readonly number[]): Smoothed {
    const { chain, flaws, readings } = this.path
    const places = this.#places()
    const ofFlaws = this.layout.placesOf(flaws).map((place) => step[place] ?? 0)
    const terms = IMU_TERMS.filter(({ flaw }) => ofFlaws[flaw] !== 0)
    const d = this.path.defects.slice()
    readings.forEach((reading, k) => {
      for (const term of terms)
        chain.addBiasChange(k, term.state, ofFlaws[term.flaw]! * reading[term.reading]!, d, STATE_SIZE * k)
    })
    const y = new Float64Array(3 * this.#rows.length)
    this.#rows.forEach((rows, m) => {
      addAt(y, m, rows.miss, 1)
      const own = places.get(rows.measurer)!
      for (let j = 0; j < own.length; j++) if (own[j]! >= 0) addAt(y, m, rows.columns[j]!, -step[own[j]!]!)
      for (const term of terms)
        addBiasChange(y, m, rows, term.state, -ofFlaws[term.flaw]! * rows.reading[term.reading]!)
    })
    return chain.smooth(y, d)
  }

  #learnNoise(smoothed: Smoothed): void {
    const { ofRows, ofVelocity, ofTurn } = this.path.chain.pullSpreads()
    const isLively = new Uint8Array(this.path.timesS.length)
    this.#rows.forEach(({ measurer, knot, sources, trust, showsNoise }, m) => {
      if (!showsNoise) return
      isLively.fill(1, Math.max(0, knot - 1), knot + 2)
      const pull = vec3.at(smoothed.rowPulls, 3 * m)
      for (let j = 0; j < sources.length; j++) {
        const source = sources[j]!
        let expected = 0
        for (let i = 0; i < 9; i++) expected += source[i]! * ofRows[9 * m + i]!
        measurer.noise.tally(j, vec3.dot(pull, mat3.apply(source, pull)) / trust, expected / trust)
      }
    })
    isLively.forEach((lively, k) => {
      if (lively) this.path.tally(k, smoothed, ofVelocity[k]!, ofTurn[k]!)
    })
    for (const { noise } of [this.path, ...this.#measurers]) noise.update()
  }
}

function addAt(values: Float64Array, place: number, vector: Vec3, factor: number): void {
  values[3 * place]! += factor * vector[0]
  values[3 * place + 1]! += factor * vector[1]
  values[3 * place + 2]! += factor * vector[2]
}

/** Adds what a change of one bias does to these rows. */
function addBiasChange(
  values: Float64Array,
  place: number,
  { byState }: Rows,
  state: number,
  amount: number,
): void {
  const block = byState[(state / 3) | 0]!
  for (let i = 0; i < 3; i++) values[3 * place + i]! += block[3 * i + (state % 3)]! * amount
}
