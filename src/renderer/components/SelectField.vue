<script setup lang="ts" generic="Value">
import type { Choice } from '../display/labels.ts'
import FormField from './FormField.vue'

/** `none` is the text for leaving it undefined; if it is `required`, that text only prompts. */
defineProps<{
  label: string
  choices: readonly Choice<Value>[]
  none?: string
  hint?: string
  required?: boolean
}>()
const model = defineModel<Value>()
</script>

<template>
  <FormField v-slot="control" :label :hint>
    <select
      v-bind="control"
      :value="String(choices.findIndex(({ value }) => value === model)).replace('-1', '')"
      :required
      @change="model = choices[($event.target as HTMLSelectElement).selectedIndex - (none ? 1 : 0)]?.value"
    >
      <option v-if="none" value="">{{ none }}</option>
      <option v-for="(choice, i) in choices" :key="i" :value="i">{{ choice.label }}</option>
    </select>
  </FormField>
</template>
