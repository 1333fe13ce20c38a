import { computed, ref, watch } from 'vue'
import type { Guidance } from '../../shared/motion/Guidance.ts'
import { run } from '../state/run.ts'

export type Cue = Omit<Guidance, 'warning'> & { warning: { text: string; spoken: string } | null }

/** An answer at the edge of its tolerance comes and goes, so it must last this long before it is announced. */
const STEADY_S = 1

const hasAnswer = ref(false)
let answeredAtS = Infinity
watch(
  () => run.update,
  (update) => {
    const nowS = update?.frame.elapsedS ?? 0
    const isOpen = (update?.verification?.outcome ?? 'undetermined') === 'undetermined'
    answeredAtS = isOpen ? Infinity : Math.min(answeredAtS, nowS)
    hasAnswer.value = nowS - answeredAtS >= STEADY_S
  },
  { flush: 'sync' },
)

/** Among several radars, whatever is about one of them says which. */
function named(guidance: Guidance, name?: string): Cue {
  const { step, detail, warning } = guidance
  if (name === undefined) return guidance
  if (step === 'trouble') return { ...guidance, detail: `${name}: ${detail}` }
  return warning?.code === 'too-few-points'
    ? { ...guidance, warning: { ...warning, text: `${name}: ${warning.text}` } }
    : guidance
}

/** The guide's instruction, unless a lost link or a verify run's answer matters more. */
export const cue = computed((): Cue | null => {
  const guidance = run.update?.guidance
  if (!guidance || run.state?.phase !== 'move') return null
  if (hasAnswer.value) {
    const title = 'Done. You can stop'
    return {
      ...guidance,
      step: 'stop',
      title,
      spoken: title,
      detail: 'That is enough to tell whether the mount holds.',
      manoeuvre: null,
      warning: null,
    }
  }
  const lost = run.state.links.find(({ state }) => state !== 'connected')
  if (!lost) return named(guidance, run.state.settings.radars?.[guidance.radar ?? -1]?.name)
  const text = `${lost.name} is not connected. Check the link; it reconnects by itself.`
  return { ...guidance, beingDone: false, warning: { text, spoken: 'A sensor is not connected' } }
})
