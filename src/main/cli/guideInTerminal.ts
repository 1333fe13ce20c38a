import { isSettled, statusesOf } from '../../shared/calibration/estimate.ts'
import type { Inspection } from '../../shared/calibration/Inspection.ts'
import { settingsByRadar } from '../../shared/calibration/settings.ts'
import type { Guidance, Measurement } from '../../shared/motion/Guidance.ts'
import { ofRadar } from '../../shared/radars.ts'
import { messageOf } from '../../shared/UserError.ts'
import { withGiven } from '../service/planRun.ts'
import { Run, type RunPlan, type Update } from '../service/Run.ts'
import type { RunOutcome } from '../sessions/records.ts'
import { untilInterrupted } from './interrupt.ts'
import { ProgressBar } from './ProgressBar.ts'
import { ask, canAsk } from './prompt.ts'
import { GIVEN_NAMES, givenReadings, parseGiven } from './settingsOptions.ts'
import { checksTable } from './summaries.ts'
import { warn, wrap } from './terminal.ts'

/** Enough of both sensors for the checks to mean something. */
const CHECK_S = 2
const SILENCE_NOTICE_MS = 5000
/** With nobody to ask, a run that motion cannot complete ends after this long. */
const DEAD_END_S = 5

/** A live run with the guidance on standard error. Ctrl-C finishes it with the data so far. */
export function guideInTerminal(plan: RunPlan, maxDurationS?: number): Promise<RunOutcome | null> {
  return untilInterrupted(async (signal) => {
    const coach = new Coach(plan)
    const finish = () => coach.run.finish()
    signal.addEventListener('abort', finish)
    const timer =
      maxDurationS === undefined ? undefined : setTimeout(finish, Math.min(1000 * maxDurationS, 2 ** 31 - 1))
    try {
      return await coach.run.done
    } finally {
      clearTimeout(timer)
      coach.close()
    }
  })
}

class Coach {
  readonly run: Run
  readonly #bar = new ProgressBar()
  readonly #closing = new AbortController()
  readonly #startMs = performance.now()
  /** The last thing said on each subject, so that only changes are printed. */
  readonly #said = new Map<string, string>()
  #isAsking = false
  #deadEndSinceS = Infinity

  constructor(plan: RunPlan) {
    warn('Ctrl-C finishes the run with the data so far.')
    this.run = new Run(plan, { changed: () => this.#onChange(), update: (update) => this.#onUpdate(update) })
  }

  close(): void {
    this.#closing.abort()
    this.#bar.clear()
  }

  #onChange(): void {
    if (this.run.phase === 'finishing') {
      this.#say('phase', '\nFinishing…')
      return
    }
    for (const { name, state, detail } of this.run.links) {
      this.#say(`link ${name}`, `${name}: ${state}${detail ? ` (${detail})` : ''}`)
    }
  }

  /** Only among several. */
  #nameOf(radar?: number): string | undefined {
    return this.run.settings.radars?.[radar ?? -1]?.name
  }

  #onUpdate(update: Update): void {
    const { guidance, radars = [update] } = update
    if (update.inspection) this.#check(radars.flatMap(({ inspection }) => inspection ?? []))
    if (!guidance || this.#isAsking || this.run.phase !== 'move') return
    const { step, sequence, title, detail, warning, reason, radar } = guidance
    const name = this.#nameOf(radar)
    const isOfOne = name !== undefined && (step === 'measure' || step === 'trouble')
    const instruction = `${sequence} ${isOfOne ? name : ''}`
    const isNew = this.#said.get('instruction') !== instruction
    this.#said.set('instruction', instruction)
    if (isNew)
      this.#announce(`\n>> ${title.toUpperCase()}${isOfOne ? `: ${name}` : ''}\n${wrap(detail, '   ')}`)
    this.#say(
      'warning',
      warning
        ? `   ! ${name !== undefined && warning.code === 'too-few-points' ? `${name}: ` : ''}${warning.text}`
        : '',
    )
    // It comes and goes as axes hover at their tolerance, and once is enough.
    if (reason) this.#say('reason', wrap(reason, '   '))
    if (isNew && step === 'measure') void this.#measure(guidance.measurements, radar)
    const statuses = radars.flatMap(({ frame }) => statusesOf(frame.estimate))
    const settled = `${statuses.filter(isSettled).length} of ${statuses.length} axes within tolerance`
    if (step === 'move')
      this.#bar.update(name ? `${settled}; ${name} is furthest behind` : settled, guidance.progress)
    this.#endIfStuck(guidance, update.frame.elapsedS)
  }

  /** One silent radar among several is shown in its checks, and does not hold up the rest. */
  #check(inspections: readonly Inspection[]): void {
    if (this.run.phase !== 'check') return
    const { imu } = ofRadar(inspections)
    const silent = [imu ? [] : 'the IMU', inspections.some(({ radar }) => radar) ? [] : 'the radar'].flat()
    if (silent.length > 0 && performance.now() - this.#startMs > SILENCE_NOTICE_MS) {
      this.#say('silence', `Still waiting for data from ${silent.join(' and ')}.`)
    }
    if (silent.length > 0 || (imu?.durationS ?? 0) < CHECK_S) return
    const tables = inspections.map(({ checks }, i) =>
      ['', this.#nameOf(i) ?? [], checksTable(checks)].flat().join('\n'),
    )
    this.#say('checks', tables.join('\n'))
    // It fails only with the whole run, which `done` reports.
    this.run.proceed().catch(() => undefined)
  }

  async #measure(asked: readonly Measurement[], radar?: number): Promise<void> {
    this.#isAsking = canAsk()
    const radarName = this.#nameOf(radar)
    let { given } = ofRadar(settingsByRadar(this.run.settings), radar)
    const measurements = asked.filter(({ key }) => given?.[key] === undefined)
    for (const { key, label, help } of measurements) {
      warn(wrap(`${label}: ${help}`, '   '))
      const name = GIVEN_NAMES[key]
      if (!this.#isAsking)
        warn(`   Give it next time as --given ${radarName ? `${radarName}:` : ''}${name}=VALUE.`)
      while (this.#isAsking) {
        const unit = key.endsWith('M') ? 'metres' : key.endsWith('S') ? 'seconds' : 'degrees'
        const answer = await ask(
          `   ${label}, in ${unit} or with a unit (Enter alone to finish without it):`,
          this.#closing.signal,
        )
        if (!answer) {
          this.run.finish()
          return
        }
        try {
          given = parseGiven(`${name}=${answer}`, given)
          for (const { words, doubt } of givenReadings({ [key]: given[key] }))
            warn(`   Read as ${words}. ${doubt ?? ''}`.trimEnd())
          break
        } catch (error) {
          warn(`   ${messageOf(error)}`)
        }
      }
    }
    if (this.#isAsking && given && measurements.length > 0)
      await this.run.configure(withGiven(this.run.settings, given, radar)).catch(() => undefined)
    this.#isAsking = false
  }

  #endIfStuck({ step }: Guidance, elapsedS: number): void {
    const isDeadEnd = (step === 'measure' || step === 'trouble') && !canAsk()
    this.#deadEndSinceS = isDeadEnd ? Math.min(this.#deadEndSinceS, elapsedS) : Infinity
    if (elapsedS - this.#deadEndSinceS >= DEAD_END_S) this.run.finish()
  }

  #say(subject: string, text: string): void {
    if ((this.#said.get(subject) ?? '') === text) return
    this.#said.set(subject, text)
    this.#bar.clear()
    if (text) warn(text)
  }

  /** With the terminal's bell: the operator is not looking at the screen. */
  #announce(text: string): void {
    this.#bar.clear()
    if (process.stderr.isTTY) process.stderr.write('\x07')
    warn(text)
  }
}
