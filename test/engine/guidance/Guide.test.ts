import { Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import {
  DEFAULT_TOLERANCES,
  PLATFORMS,
  toleranceByAxis,
  type Platform,
} from '../../../src/main/engine/calibration/settings.ts'
import { estimateOf } from '../../../src/main/engine/calibration/estimate.ts'
import type { Snapshot } from '../../../src/main/engine/calibration/Snapshot.ts'
import type { Guidance } from '../../../src/main/engine/guidance/Guidance.ts'
import { Guide } from '../../../src/main/engine/guidance/Guide.ts'
import { REPERTOIRES, swingAt } from '../../../src/main/engine/guidance/manoeuvres.ts'
import { exp } from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { scale, type Vec3 } from '../../../src/main/engine/math/vec3.ts'
import type { SensorEvent } from '../../../src/main/engine/samples.ts'
import { PracticeRig, type PracticeOptions } from '../../../src/main/engine/simulation/PracticeRig.ts'

const TARGETS = toleranceByAxis(DEFAULT_TOLERANCES).map((tolerance) => tolerance / 2)

/** Settled, but for the given directions in the seven axes. */
const unsureOf = (...directions: number[][]): Matrix =>
  directions.reduce(
    (covariance, d) => covariance.add(Matrix.columnVector(d).mmul(Matrix.rowVector(d))),
    Matrix.diag(TARGETS.map((target) => (target / 5) ** 2)),
  )
const leverAlong = (d: Vec3): number[] => [0, 0, 0, ...scale(d, 0.2), 0]
const rotationAbout = (d: Vec3): number[] => [...scale(d, 0.2), 0, 0, 0, 0]

interface Script extends Partial<PracticeOptions> {
  seconds: number
  /** The estimate is the truth, with this covariance; without one there is no estimate. */
  covariance?: (rig: PracticeRig) => Matrix
  verdict?: (timeS: number) => Snapshot['verdict']
  /** In place of following the guidance. */
  behave?: (rig: PracticeRig) => void
  /** The guide joins a run that is this old. */
  lateS?: number
  distort?: (event: SensorEvent) => SensorEvent
}

function play({
  seconds,
  covariance,
  verdict,
  behave,
  distort,
  lateS = 0,
  platform = 'handheld',
  ...options
}: Script) {
  const rig = new PracticeRig({ platform, ...options })
  const guide = new Guide(platform)
  const P = covariance?.(rig) ?? Matrix.eye(7)
  const status = P.diag().map((variance, i) => (variance > TARGETS[i]! ** 2 ? 'weak' : 'converged'))
  const { mount } = rig.truth
  behave?.(rig)
  return Array.from({ length: seconds * 10 }, (_, i): Guidance => {
    for (const event of rig.advance(0.1)) guide.push(distort?.(event) ?? event)
    const elapsedS = (i + 1) / 10
    const velocityMps = mat3.applyTransposed(
      rig.truth.poseAt(elapsedS).attitude,
      rig.truth.velocityAt(elapsedS),
    )
    const guidance = guide.update({
      elapsedS: elapsedS + lateS,
      started: covariance !== undefined,
      estimate: estimateOf(mount, P.diag().map(Math.sqrt), status),
      covariance: P.to1DArray(),
      verdict: verdict?.(elapsedS) ?? 'incomplete',
      findings: [{ code: 'mount-slip', severity: 'error', message: 'It slipped.' }],
      motion: covariance ? { velocityMps } : null,
    } as Snapshot)
    if (!behave) rig.follow(guidance)
    return guidance
  })
}

const distinct = <T>(values: T[]): T[] => values.filter((value, i) => i === 0 || value !== values[i - 1])
const told = (run: Guidance[]) => distinct(run.map(({ manoeuvre, step }) => manoeuvre?.id ?? step))
const warned = (run: Guidance[]) => distinct(run.map(({ warning }) => warning?.code))

function doing(id: string, size = 1, pace = 1, platform: Platform = 'handheld') {
  const { swings, periodS } = REPERTOIRES[platform].manoeuvres.find((manoeuvre) => manoeuvre.id === id)!
  return ({ operator }: PracticeRig) =>
    operator.begin((control, timeS) => size * swingAt(swings[control], (pace * timeS) / periodS), 0)
}

describe.each(PLATFORMS)('an operator who follows the guidance (%s)', (platform) => {
  it.each([1, 2, 3])('is led through every manoeuvre with no warning and no flicker (seed %i)', (seed) => {
    const { manoeuvres, turnS } = REPERTOIRES[platform]
    const run = play({ platform, seed, seconds: manoeuvres.length * (turnS + 4) })
    expect(told(run).slice(0, manoeuvres.length)).toEqual(manoeuvres.map(({ id }) => id))
    expect(warned(run)).toEqual([undefined])
    for (const turn of Map.groupBy(run.slice(0, -1), ({ sequence }) => sequence).values()) {
      expect(distinct(turn.map(({ beingDone }) => beingDone)).length).toBeLessThanOrEqual(2)
      expect(turn.map(({ progress }) => progress)).toEqual(
        turn.map(({ progress }) => progress).sort((a, b) => a - b),
      )
    }
  })
})

describe('the choice of manoeuvre', () => {
  const boresight = (rig: PracticeRig): Vec3 => mat3.column(rig.truth.mount.rotation, 0)
  const up = (rig: PracticeRig): Vec3 => mat3.applyTransposed(rig.truth.poseAt(0).attitude, [0, 0, 1])
  const next = (platform: Platform, seed: number, unsure: (rig: PracticeRig) => number[]) => {
    const id = told(play({ platform, seed, seconds: 14, covariance: (rig) => unsureOf(unsure(rig)) }))[1]
    return REPERTOIRES[platform].manoeuvres.find((manoeuvre) => manoeuvre.id === id)?.swings ?? {}
  }

  it.each([1, 2, 3])('turns across a lever arm that is short, whatever the mount (seed %i)', (seed) => {
    const tilts = next('handheld', seed, (rig) => leverAlong(up(rig)))
    expect(tilts.pitch ?? tilts.roll).toBeDefined()
    const swings = next('handheld', seed, (rig) => leverAlong(boresight(rig)))
    expect(swings.pitch ?? swings.yaw).toBeDefined()
  })

  it.each([1, 2, 3])('moves across an axis of rotation that is short (seed %i)', (seed) => {
    const swings = next('handheld', seed, (rig) => rotationAbout(boresight(rig)))
    expect(swings.left ?? swings.up).toBeDefined()
  })

  it('rocks a multirotor for the height of the lever arm', () => {
    expect(Object.keys(next('multirotor', 1, () => leverAlong([0, 0, 1]))).join()).toMatch(/^(forward|left)$/)
  })
})

describe('seeing what is done', () => {
  it('does not advance for another manoeuvre, and in the end asks for something else', () => {
    const run = play({ seconds: 15, covariance: () => unsureOf(), behave: doing('push-and-twist') })
    expect(run.slice(0, 119).every(({ progress, sequence }) => progress < 0.2 && sequence === 1)).toBe(true)
    expect(told(run)).toHaveLength(2)
  })

  it('keeps the first instruction for an operator who is slow to set off', () => {
    const [opening] = REPERTOIRES.handheld.manoeuvres
    const run = play({ seconds: 18, behave: ({ operator }) => operator.attempt(opening!, 13) })
    expect(told(run)).toEqual([opening!.id])
    expect(run.at(-1)).toMatchObject({ beingDone: true, warning: null })
  })

  it('gives time to set off when it joins a run late', () => {
    expect(warned(play({ seconds: 8, lateS: 20 }))).toEqual([undefined])
  })

  it('is not misled by g, deg/s or vibration', () => {
    const distort = (event: SensorEvent): SensorEvent =>
      event.kind === 'imu'
        ? { ...event, gyroRadS: scale(event.gyroRadS, 57.3), accelMps2: scale(event.accelMps2, 1 / 9.81) }
        : event
    const run = play({ seconds: 20, distort, imu: { vibrationMps2: 3 } })
    expect(told(run).length).toBeGreaterThanOrEqual(3)
    expect(warned(run)).toEqual([undefined])
  })

  it('does not take one wild reading for deg/s', () => {
    let count = 0
    const distort = (event: SensorEvent): SensorEvent =>
      event.kind === 'imu' && count++ === 10 ? { ...event, gyroRadS: [40, 0, 0] } : event
    expect(told(play({ seconds: 20, distort }))).toEqual(told(play({ seconds: 20 })))
  })

  it.each([
    ['too-slow', { behave: () => undefined }],
    ['too-slow', { behave: doing('figure-eight', 0.15) }],
    ['too-fast', { behave: doing('figure-eight', 1, 2.5) }],
    ['too-few-points', { radar: { points: 3 } }],
  ])('warns once and steadily: %s', (code, script) => {
    expect(warned(play({ seconds: 15, ...script }))).toEqual([undefined, code])
  })
})

describe('the end of a run', () => {
  it('says stop at a pass, and takes it back if the pass does not last', () => {
    const run = play({
      seconds: 10,
      covariance: () => unsureOf(),
      verdict: (t) => (t >= 2 && t < 4 ? 'pass' : 'incomplete'),
    })
    expect(run[19]!.step).toBe('stop')
    expect(distinct(run.map(({ step }) => step))).toEqual(['move', 'stop', 'move'])
  })

  it('asks for a while longer when a pass is only just within tolerance', () => {
    const covariance = () => unsureOf([0, 0, 0, 0.014, 0, 0, 0])
    const run = play({ seconds: 31, covariance, verdict: () => 'pass' })
    expect([run[290]!.step, run.at(-1)!.step]).toEqual(['move', 'stop'])
  })

  it('names the trouble when a fail lasts, and passes over one that does not', () => {
    expect(play({ seconds: 5, verdict: () => 'fail' }).at(-1)).toMatchObject({
      step: 'trouble',
      detail: 'It slipped.',
    })
    expect(told(play({ seconds: 5, verdict: (t) => (t < 1 ? 'fail' : 'incomplete') }))).not.toContain(
      'trouble',
    )
  })

  const asked = (rotation: mat3.Mat3, ...unsure: number[][]) => {
    const mount = { rotation, translationM: [0, 0, 0.3] as const }
    const run = play({ platform: 'ground', seconds: 15, mount, covariance: () => unsureOf(...unsure) })
    return run.at(-1)!.measurements.map(({ key }) => key)
  }

  it('asks a vehicle for just what driving cannot reveal', () => {
    const [height, aboutTravel] = [leverAlong([0, 0, 1]), rotationAbout([1, 0, 0])]
    expect(asked(mat3.IDENTITY, height)).toEqual(['zM'])
    expect(asked(exp([0, 0, 1]), height, aboutTravel)).toEqual(['rollDeg', 'pitchDeg', 'zM'])
  })

  it('asks even when the radar never sees enough points', () => {
    const covariance = () => unsureOf(leverAlong([0, 0, 1]))
    expect(told(play({ platform: 'ground', seconds: 25, radar: { points: 4 }, covariance }))).toContain(
      'measure',
    )
  })

  it('keeps a vehicle driving while that still helps', () => {
    expect(asked(mat3.IDENTITY, leverAlong([0, 0, 1]), leverAlong([1, 0, 0]))).toEqual([])
  })
})
