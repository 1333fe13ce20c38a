/** Trains the learned matcher on simulated scans and writes resources/matcher.json. Seeded: a rerun gives the same file. */
import { writeFileSync } from 'node:fs'
import { Random } from '../../src/main/engine/math/Random.ts'
import { activations, type Layer } from '../../src/main/engine/radar/matching/network.ts'
import { describePairs, FEATURE_COUNT } from '../../src/main/engine/radar/matching/pairFeatures.ts'
import { MAX_MATCHED_POINTS } from '../../src/main/engine/radar/matching/radarPoints.ts'
import { scanPairs } from '../support/scanPairs.ts'

/** Training scenes take their seeds from here on; every test and study stays below. */
const FIRST_SEED = 1_000_000
const SCENES = 600
const WIDTHS = [FEATURE_COUNT, 20, 12, 1]
const EPOCHS = 12
const BATCH = 128
const LEARNING_RATE = 0.006

interface Example {
  features: number[]
  label: number
}

const random = new Random(FIRST_SEED)
const pick = <T>(...choices: T[]): T => choices[random.index(choices.length)]!

function examplesOfScene(seed: number): Example[] {
  const radar = {
    points: pick(8, 16, 30, 40, MAX_MATCHED_POINTS),
    rateHz: pick(10, 10, 20),
    clutter: random.uniform(0, 0.3),
    maxRangeM: pick(6, 12, 12, 30),
    rangeNoiseM: random.uniform(0.01, 0.05),
    azimuthNoiseDeg: random.uniform(0.5, 4),
    elevationNoiseDeg: random.uniform(1, 6),
    dopplerStepMps: pick(0, 0.06, 0.125, 0.25),
    flickerDb: random.uniform(1, 6),
  }
  const motion = pick('handheld', 'handheld', 'multirotor', 'flight', 'car' as const)
  const options = { seed, motion, durationS: 2, vigour: random.uniform(0.3, 1.5), radar, imu: { rateHz: 1 } }
  const hasStrength = random.uniform() < 0.75
  return scanPairs(options, 1 + random.index(5), random.uniform(0.3, 1.3)).flatMap(({ scans, isRight }) => {
    if (!hasStrength) for (const point of [...scans.past, ...scans.present]) point.strengthDb = 0
    return describePairs(scans).map((pair) => ({ features: pair.features, label: Number(isRight(pair)) }))
  })
}

const makeLayers = (weight: (inputs: number) => number): Layer[] =>
  WIDTHS.slice(1).map((outputs, depth) => ({
    weights: Array.from({ length: outputs * WIDTHS[depth]! }, () => weight(WIDTHS[depth]!)),
    biases: Array.from({ length: outputs }, () => 0),
  }))

/** Adds the gradient of one example's cross-entropy, and returns that loss. */
function backpropagate(layers: Layer[], gradient: Layer[], { features, label }: Example): number {
  const values = activations(layers, features)
  const probability = 1 / (1 + Math.exp(-values.at(-1)![0]!))
  let errors = [probability - label]
  for (let depth = layers.length - 1; depth >= 0; depth--) {
    const below = values[depth]!
    const { weights, biases } = gradient[depth]!
    const passed = below.map(() => 0)
    errors.forEach((error, i) => {
      if (error === 0) return
      biases[i]! += error
      for (let j = 0; j < below.length; j++) {
        weights[i * below.length + j]! += error * below[j]!
        if (below[j]! > 0) passed[j]! += error * layers[depth]!.weights[i * below.length + j]!
      }
    })
    errors = passed
  }
  return -Math.log(Math.max(1e-12, label ? probability : 1 - probability))
}

/** Adam, with a rate that falls in a straight line to zero. */
function train(examples: Example[]): Layer[] {
  const layers = makeLayers((inputs) => random.normal(Math.sqrt(2 / inputs)))
  const [gradient, first, second] = [makeLayers(() => 0), makeLayers(() => 0), makeLayers(() => 0)]
  const stepsPerEpoch = Math.floor(examples.length / BATCH)
  let loss = 0
  for (let step = 1; step <= EPOCHS * stepsPerEpoch; step++) {
    for (let i = 0; i < BATCH; i++)
      loss += backpropagate(layers, gradient, examples[random.index(examples.length)]!)
    const rate =
      (LEARNING_RATE * (1 - step / (EPOCHS * stepsPerEpoch)) * Math.sqrt(1 - 0.999 ** step)) /
      (1 - 0.9 ** step)
    layers.forEach((layer, depth) => {
      for (const part of ['weights', 'biases'] as const) {
        const [g, m, v] = [gradient[depth]![part], first[depth]![part], second[depth]![part]]
        for (let i = 0; i < g.length; i++) {
          m[i] = 0.9 * m[i]! + 0.1 * g[i]!
          v[i] = 0.999 * v[i]! + 0.001 * g[i]! ** 2
          layer[part][i]! -= (rate * m[i]!) / (Math.sqrt(v[i]!) + 1e-6)
        }
        g.fill(0)
      }
    })
    if (step % stepsPerEpoch === 0) {
      console.log(`epoch ${step / stepsPerEpoch}: loss ${(loss / (stepsPerEpoch * BATCH)).toFixed(4)}`)
      loss = 0
    }
  }
  return layers
}

const examples = Array.from({ length: SCENES }, (_, i) => examplesOfScene(FIRST_SEED + i)).flat()
console.log(`${examples.length} pairs, ${examples.filter(({ label }) => label).length} of them true`)
const rounded = (_: string, value: unknown) => (typeof value === 'number' ? Number(value.toFixed(4)) : value)
const file = { madeBy: 'npm run train:matcher', layers: train(examples) }
writeFileSync(new URL('../../resources/matcher.json', import.meta.url), `${JSON.stringify(file, rounded)}\n`)
