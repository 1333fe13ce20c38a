import { randomInt } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Mount } from '../../shared/calibration/Mount.ts'
import {
  settingsByRadar,
  type CalibrationSettings,
  type Platform,
} from '../../shared/calibration/settings.ts'
import type { SourceChoice } from '../../shared/contract.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import { Random } from '../../shared/math/Random.ts'
import { fromQuaternion, fromRollPitchYaw, toRollPitchYaw } from '../../shared/math/rotation.ts'
import * as so3 from '../../shared/math/so3.ts'
import { radians } from '../../shared/math/units.ts'
import { scale } from '../../shared/math/vec3.ts'
import type { Guidance } from '../../shared/motion/Guidance.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { PracticeRig } from '../engine/simulation/PracticeRig.ts'
import type { SensorBatch, SensorSource } from '../sources/SensorSource.ts'

const TICK_MS = 20
/** A machine that has slept does not make up for it. */
const LONGEST_TICK_S = 0.5
/** Nor does a forgotten run fill the disk. */
const LONGEST_RUN_S = 3600

type PracticeChoice = Extract<SourceChoice, { kind: 'practice' }>

/** The simulator in real time. */
export class PracticeSource implements SensorSource {
  readonly findings = []
  readonly origin: SourceOrigin
  readonly rig: PracticeRig
  readonly #speed: number
  #sinceViewS = 0

  /** It has as many radars as `settings` name. */
  constructor(
    choice: PracticeChoice,
    rig: { id: number; platform: Platform },
    settings: CalibrationSettings,
  ) {
    const { seed = randomInt(1_000_000), knockDeg = 0, speed = 1 } = choice
    const { id, platform } = rig
    const each = settingsByRadar(settings)
    const isSeveral = each.length > 1
    const built = isSeveral
      ? new PracticeRig({ platform, seed: id, radars: each.map(() => ({})) })
      : undefined
    const knock = so3.exp(scale(new Random(seed).direction(), radians(knockDeg)))
    const radars = each.map((own, i) => {
      const mount = practiceMount(new Random(id + 1e6 * i), platform, own, built?.truth.radars[i]?.mount)
      // A knock hits one radar, and the user has to find out which.
      return {
        mount: i === seed % each.length ? { ...mount, rotation: mat3.mul(knock, mount.rotation) } : mount,
      }
    })
    this.rig = new PracticeRig({ platform, seed, ...(isSeveral ? { radars } : radars[0]) })
    this.#speed = speed
    const stream = (name: string) => ({ name, type: 'simulated', clock: `the ${name}'s stamps` })
    const streams = settings.radars?.map(({ name }) => ({
      ...stream(`simulated radar ${name}`),
      label: name,
    }))
    this.origin = {
      kind: 'practice',
      format: 'simulator',
      location: `Practice rig (seed ${seed})`,
      simulated: true,
      imu: stream('simulated IMU'),
      radar: streams?.[0] ?? stream('simulated radar'),
      ...(isSeveral && { radars: streams }),
    }
  }

  get isHurried(): boolean {
    return this.#speed > 1
  }

  /** With each view that the engine has made. */
  follow(guidance: Guidance | null): void {
    this.#sinceViewS = 0
    if (guidance) this.rig.follow(guidance)
  }

  async *read(signal?: AbortSignal): AsyncGenerator<SensorBatch> {
    // In real time it waits for nobody, like a sensor. Sped up, it waits for the engine, or it would outrun its guidance.
    const leadS = this.isHurried ? Math.max(1, 0.15 * this.#speed) : Infinity
    for (let [elapsedS, lastMs] = [0, performance.now()]; elapsedS < LONGEST_RUN_S;) {
      await sleep(TICK_MS)
      if (signal?.aborted) return
      const nowMs = performance.now()
      const dueS = Math.min(LONGEST_TICK_S, (nowMs - lastMs) / 1000) * this.#speed
      lastMs = nowMs
      const stepS = Math.min(dueS, leadS - this.#sinceViewS)
      if (stepS <= 0) continue
      elapsedS += stepS
      this.#sinceViewS += stepS
      yield { events: this.rig.advance(stepS) }
    }
  }
}

/** The same for a rig in every run: near its nominal mount if it has one, and true to its measured axes. */
function practiceMount(
  random: Random,
  platform: Platform,
  { guess = {}, given = {} }: CalibrationSettings,
  usual?: Mount,
): Mount {
  const drawn = guess.xyzw
    ? toRollPitchYaw(mat3.mul(so3.exp(random.normal3(radians(1))), fromQuaternion(guess.xyzw)))
    : usual
      ? toRollPitchYaw(usual.rotation)
      : scale(
          [random.uniform(-8, 8), random.uniform(0, platform === 'ground' ? 5 : 20), random.uniform(-50, 50)],
          radians(1),
        )
  const angle = (givenDeg: number | undefined, otherwise: number) =>
    givenDeg === undefined ? otherwise : radians(givenDeg)
  const [x, y, z] = guess.translationM ?? usual?.translationM ?? [0.12, -0.05, 0.07]
  const [dx, dy, dz] = random.normal3(0.01)
  return {
    rotation: fromRollPitchYaw([
      angle(given.rollDeg, drawn[0]),
      angle(given.pitchDeg, drawn[1]),
      angle(given.yawDeg, drawn[2]),
    ]),
    translationM: [given.xM ?? x + dx, given.yM ?? y + dy, given.zM ?? z + dz],
    timeOffsetS: given.timeOffsetS ?? guess.timeOffsetS ?? random.uniform(-0.05, 0.05),
  }
}
