import { computed, reactive, watch } from 'vue'
import { EXPORT_OPTIONS, FORMAT_NAMES, type ExportOptions, type FormatName } from '../../shared/formats.ts'
import { readQuantities, readQuantity } from '../../shared/quantity.ts'
import type { Session } from '../../shared/session.ts'
import { messageOf } from '../../shared/UserError.ts'
import { remembered } from '../display/preferences.ts'

export type OptionKey = keyof ExportOptions
export const TURN_KEYS = ['turnRadar', 'turnImu'] as const
export type TurnKey = (typeof TURN_KEYS)[number]
export type TextKey = Exclude<OptionKey, TurnKey>

/** As typed. `path` is the file to update. */
export type Choices = Partial<Record<TextKey | 'path', string> & Record<TurnKey, boolean>>

export const isTurnKey = (key: OptionKey): key is TurnKey => TURN_KEYS.some((each) => each === key)

const lastTarget = remembered('export-target')

/** A format for a new file, or the user's own file. */
export const target = computed<FormatName | 'update'>({
  get: () => [...FORMAT_NAMES, 'update' as const].find((name) => name === lastTarget.value) ?? 'boresight',
  set: (name) => (lastTarget.value = name),
})

/** Kept for all units of one name, but for no other rig, radar or kind of sensor: there they would be wrong. */
export function useChoices({ rig, chosenRadar, origin }: Session): Choices {
  const key = JSON.stringify([rig.name, chosenRadar, origin.radar?.type, origin.imu?.type])
  const stored = remembered(`export-choices ${key}`)
  const choices = reactive<Choices>(parsed(stored.value))
  watch(choices, () => (stored.value = JSON.stringify(choices)), { flush: 'sync' })
  return choices
}

function parsed(text: string): Choices {
  try {
    return { ...(JSON.parse(text) as Choices) }
  } catch {
    return {}
  }
}

const READERS: Partial<Record<TextKey, (text: string) => unknown>> = {
  radarFields: (text) => text.split(/[\s,;]+/),
  imuInKit: (text) => readQuantities(text, ['m', 'm', 'm', 'rad', 'rad', 'rad']),
  scanDurationS(text) {
    const seconds = readQuantity(text, 's')
    if (seconds < 0 || seconds > 1) throw new Error('Give at most a second, with its unit, such as 18.5 ms.')
    return seconds
  },
}

/** Of the controls that are shown. */
export function optionsOf(
  choices: Choices,
  keys: readonly OptionKey[],
): { options?: ExportOptions; problem?: string } {
  const options: Record<string, unknown> = {}
  for (const key of keys) {
    try {
      const text = isTurnKey(key) ? undefined : choices[key]?.trim()
      options[key] = isTurnKey(key) ? choices[key] : text ? (READERS[key]?.(text) ?? text) : undefined
    } catch (error) {
      return { problem: `${EXPORT_OPTIONS[key].label}: ${messageOf(error)}` }
    }
  }
  return { options }
}
