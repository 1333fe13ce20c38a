<script setup lang="ts">
import { computed } from 'vue'
import { turnsOf } from '../../shared/axes.ts'
import { EXPORT_OPTIONS } from '../../shared/formats.ts'
import { quantityInWords } from '../../shared/quantity.ts'
import type { Session } from '../../shared/session.ts'
import TextField from '../components/TextField.vue'
import {
  isTurnKey,
  optionsOf,
  type Choices,
  type OptionKey,
  type TextKey,
  type TurnKey,
} from './exportChoices.ts'

const { session, keys } = defineProps<{ session: Session; keys: readonly OptionKey[] }>()
const choices = defineModel<Choices>({ required: true })
const textKeys = computed(() => keys.filter((key): key is TextKey => !isTurnKey(key)))
const turns = computed(() => turnsOf(session.origin, choices.value))

function setTurn(key: TurnKey, { target }: Event): void {
  const { checked } = target as HTMLInputElement
  choices.value[key] = checked === turnsOf(session.origin)[key] ? undefined : checked
}

function hintOf(key: TextKey): string {
  const pose = key === 'imuInKit' && optionsOf(choices.value, [key]).options?.imuInKit
  if (!pose) return EXPORT_OPTIONS[key].help
  return `Read as ${pose.map((value, i) => quantityInWords(value, i < 3 ? 'm' : 'rad')).join(', ')}`
}
</script>

<template>
  <div v-if="textKeys.length > 0" class="columns">
    <TextField
      v-for="key in textKeys"
      :key
      v-model="choices[key]"
      :label="EXPORT_OPTIONS[key].label"
      :hint="hintOf(key)"
      placeholder="Automatic"
      maxlength="4096"
    />
  </div>
  <div v-if="keys.some(isTurnKey)">
    <label v-for="key in keys.filter(isTurnKey)" :key class="row turn">
      <input type="checkbox" :checked="turns[key]" @change="setTurn(key, $event)" />
      <span>{{ EXPORT_OPTIONS[key].help }}</span>
    </label>
  </div>
</template>

<style scoped>
.columns {
  --column: 9.5rem;
}
.turn {
  min-height: 1.75rem;
  font-size: 0.875rem;
  cursor: pointer;
}
</style>
