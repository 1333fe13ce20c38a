import type { Platform } from '../../../shared/calibration/settings.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { swingAt, type Manoeuvre } from '../../../shared/motion/manoeuvres.ts'
import { ease, wander, type Signal } from '../../../shared/motion/signals.ts'
import { CONTROLS, type Commands, type Control } from '../../../shared/motion/steering.ts'

/** How long the change from one motion to the next takes. */
const BLEND_S: Record<Platform, number> = { handheld: 1.5, multirotor: 3.5, ground: 3 }

/** RMS of the unintended motion on each control. */
const STRAY: Record<Control, number> = {
  forward: 0.04,
  left: 0.04,
  up: 0.04,
  roll: 0.05,
  pitch: 0.05,
  yaw: 0.05,
  speed: 0.08,
  curvature: 0.015,
}

const STILL: Commands = () => 0

/** A person at the controls: slow to react, smooth in changing over, and never quite as shown. */
export class Operator {
  readonly #platform: Platform
  readonly #random: Random
  readonly #spells: { startS: number; commands: Commands }[] = []

  constructor(platform: Platform, random: Random) {
    this.#platform = platform
    this.#random = random
  }

  /** The latest spell fades in over whatever came before it. */
  readonly commands: Commands = (control, timeS) => {
    let value = 0
    let share = 1
    for (let i = this.#spells.length - 1; i >= 0 && share > 0; i--) {
      const { startS, commands } = this.#spells[i]!
      if (timeS <= startS) continue
      const weight =
        timeS - startS < BLEND_S[this.#platform] ? ease((timeS - startS) / BLEND_S[this.#platform]) : 1
      value += share * weight * commands(control, timeS - startS)
      share *= 1 - weight
    }
    return value
  }

  /** Null is to come to rest. */
  attempt(manoeuvre: Manoeuvre | null, toldAtS: number): void {
    this.begin(manoeuvre ? this.#rendition(manoeuvre) : STILL, toldAtS)
  }

  /** The reaction time also keeps all that the sensors have already seen as it was. */
  begin(commands: Commands, toldAtS: number): void {
    this.#spells.push({ startS: toldAtS + this.#random.uniform(0.5, 1.1), commands })
  }

  #rendition({ swings, periodS }: Manoeuvre): Commands {
    const random = this.#random
    const lapsPerS = random.uniform(0.85, 1.1) / periodS
    const habits: Partial<Record<Control, { size: number; lag: number; stray: Signal }>> = {}
    for (const control of CONTROLS[this.#platform]) {
      habits[control] = {
        size: random.uniform(0.75, 1.15),
        lag: random.normal(0.03),
        stray: wander(random, STRAY[control], [0.1, 0.5]),
      }
    }
    return (control, timeS) => {
      const { size, lag, stray } = habits[control]!
      return size * swingAt(swings[control], timeS * lapsPerS - lag) + stray(timeS)
    }
  }
}
