import { computed } from 'vue'
import type { Guidance } from '../../main/engine/guidance/Guidance.ts'
import { run } from '../state/run.ts'

export type Cue = Omit<Guidance, 'warning'> & { warning: { text: string; spoken: string } | null }

/** The guide's instruction, unless a lost link or a verify run's answer matters more. */
export const cue = computed((): Cue | null => {
  const { guidance, verification } = run.update ?? {}
  if (!guidance || run.state?.phase !== 'move') return null
  if (verification && verification.outcome !== 'undetermined') {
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
  if (!lost) return guidance
  const text = `${lost.name} is not connected. Check the link; it reconnects by itself.`
  return { ...guidance, beingDone: false, warning: { text, spoken: 'A sensor is not connected' } }
})
