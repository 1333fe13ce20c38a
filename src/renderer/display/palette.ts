import { computed } from 'vue'
import { isDark } from './preferences.ts'

// prettier-ignore
const TOKENS = [
  'panel', 'raised', 'line', 'edge', 'text', 'muted', 'accent', 'bad',
  'axis-x', 'axis-y', 'axis-z', 'figure', 'hardware', 'radar', 'font',
] as const

export type Token = (typeof TOKENS)[number]
export type Palette = Record<Token, string> & { isDark: boolean }

export const AXIS_COLOURS = ['axis-x', 'axis-y', 'axis-z'] as const

/** The design tokens of the present theme, for what is drawn on a canvas. */
export const palette = computed(() => {
  const style = getComputedStyle(document.documentElement)
  const entries = TOKENS.map((token) => [token, style.getPropertyValue(`--${token}`)])
  // Reading the theme here is what renews the palette when it changes.
  return { ...Object.fromEntries(entries), isDark: isDark.value } as Palette
})
