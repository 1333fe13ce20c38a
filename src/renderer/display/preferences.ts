import { computed, ref, watch, watchEffect, type Ref } from 'vue'

/** Where the browser refuses storage, a preference lasts as long as the page. */
export function remembered(key: string): Ref<string> {
  const value = ref('')
  try {
    value.value = localStorage.getItem(key) ?? ''
  } catch {
    return value
  }
  watch(value, (now) => localStorage.setItem(key, now), { flush: 'sync' })
  return value
}

const darkQuery = matchMedia('(prefers-color-scheme: dark)')
const systemIsDark = ref(darkQuery.matches)
darkQuery.addEventListener('change', ({ matches }) => (systemIsDark.value = matches))

const theme = remembered('theme')
/** Follows the system until the user chooses otherwise. */
export const isDark = computed({
  get: () => (theme.value ? theme.value === 'dark' : systemIsDark.value),
  set: (dark) => (theme.value = dark === systemIsDark.value ? '' : dark ? 'dark' : 'light'),
})
watchEffect(() => (document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'), {
  flush: 'sync',
})

const sound = remembered('sound')
export const isMuted = computed({
  get: () => sound.value === 'off',
  set: (muted) => (sound.value = muted ? 'off' : 'on'),
})

export const operator = remembered('operator')
