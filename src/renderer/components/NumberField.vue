<script setup lang="ts">
import { computed, ref, useTemplateRef, watch, watchPostEffect } from 'vue'
import { parseNumber, tidy } from '../display/format.ts'
import FormField from './FormField.vue'

/** It shows the model times `scale`; `min` and `max` are in the unit shown. */
const {
  scale = 1,
  min = -Infinity,
  max = Infinity,
  required,
  whole,
} = defineProps<{
  label: string
  unit?: string
  hint?: string
  placeholder?: string
  scale?: number
  min?: number
  max?: number
  required?: boolean
  whole?: boolean
}>()
const model = defineModel<number>()
const input = useTemplateRef<HTMLInputElement>('input')
const text = ref('')
const wasLeft = ref(false)

const problem = computed(() => {
  if (!text.value.trim()) return required ? 'Enter a number' : ''
  const value = parseNumber(text.value)
  if (!Number.isFinite(value)) return 'Not a number'
  if (whole && !Number.isInteger(value)) return 'Enter a whole number'
  return value < min ? `At least ${min}` : value > max ? `At most ${max}` : ''
})
const typed = computed(() => (text.value.trim() ? parseNumber(text.value) / scale : undefined))

watch(
  model,
  (value) => {
    if (value !== typed.value) text.value = value === undefined ? '' : String(tidy(value * scale))
  },
  { immediate: true },
)
// The form around it then refuses to be submitted, so a mistyped value is never passed over.
watchPostEffect(() => input.value?.setCustomValidity(problem.value))

function refuse(): void {
  wasLeft.value = true
  input.value?.closest('details')?.setAttribute('open', '')
}
</script>

<template>
  <FormField v-slot="control" :label :hint :error="wasLeft ? problem : ''">
    <div class="box">
      <input
        ref="input"
        v-model="text"
        v-bind="control"
        class="figures"
        inputmode="decimal"
        autocomplete="off"
        :placeholder
        :aria-description="unit && `in ${unit}`"
        @input="problem || (model = typed)"
        @blur="wasLeft = !!text"
        @invalid="refuse"
      />
      <span class="hint" aria-hidden="true">{{ unit }}</span>
    </div>
  </FormField>
</template>

<style scoped>
.box {
  position: relative;
}
.box input.figures {
  padding-right: 2rem;
}
span {
  position: absolute;
  top: 50%;
  right: 0.625rem;
  translate: 0 -50%;
  pointer-events: none;
}
</style>
