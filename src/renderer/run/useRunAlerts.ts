import { ref, watch } from 'vue'
import { isMuted } from '../display/preferences.ts'
import { isGoing, run } from '../state/run.ts'
import { cue } from './cue.ts'
import { announce, hush } from './sounds.ts'

/** For an operator who is away from the keyboard, whichever page is showing: speaks, and keeps the screen on. */
export function useRunAlerts(): void {
  watch([() => cue.value?.spoken, isMuted], ([words, muted]) => {
    if (muted) hush()
    else if (words && cue.value) announce(cue.value.step, words)
  })
  watch(
    () => cue.value?.warning?.spoken,
    (words) => {
      if (words && !isMuted.value) announce('warning', words)
    },
  )

  // The browser lets go of the lock whenever the page is hidden.
  const isVisible = ref(!document.hidden)
  document.addEventListener('visibilitychange', () => (isVisible.value = !document.hidden))
  watch(
    () => isGoing(run.state) && isVisible.value,
    (going, _, onCleanup) => {
      if (!going || !('wakeLock' in navigator)) return
      // The run does not depend on it, so a refusal is no error.
      const lock = navigator.wakeLock.request('screen').catch(() => undefined)
      onCleanup(() => void lock.then((held) => held?.release()))
    },
  )
}
