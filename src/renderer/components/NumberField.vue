<script setup lang="ts">
import { computed, ref, useTemplateRef, watch, watchPostEffect } from 'vue'
import type { Doubt } from '../../shared/plausible.ts'
import { knownUnit, readQuantity } from '../../shared/quantity.ts'
import { messageOf } from '../../shared/UserError.ts'
import { tidy } from '../display/format.ts'
import FormField from './FormField.vue'

/** It shows the model times `scale`; `min` and `max` are in the unit shown. Another unit may be typed. */
const {
  scale = 1,
  min = -Infinity,
  max = Infinity,
  required,
  whole,
  unit,
  doubt,
  refusal,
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
  /** Asked about the model's value; what it says is shown, and does not stop the form. */
  doubt?: Doubt
  /** Why the form cannot take this value, for a reason outside the field. */
  refusal?: string
}>()
const model = defineModel<number>()
const input = useTemplateRef<HTMLInputElement>('input')
const text = ref('')
const wasLeft = ref(false)

const isShownIn = computed(() => knownUnit(unit))
/** In the unit shown, or why it cannot be read. */
const reading = computed((): { value?: number; error?: string } => {
  try {
    return text.value.trim() ? { value: readQuantity(text.value, isShownIn.value) } : {}
  } catch (error) {
    return { error: /\d/.test(text.value) ? messageOf(error) : 'Not a number' }
  }
})
const problem = computed(() => {
  const { value, error } = reading.value
  if (value === undefined) return error ?? (required ? 'Enter a number' : '')
  if (whole && !Number.isInteger(value)) return 'Enter a whole number'
  return value < min ? `At least ${min}` : value > max ? `At most ${max}` : ''
})
const typed = computed(() => (reading.value.value === undefined ? undefined : reading.value.value / scale))
const hasOwnUnit = computed(() => /\d\s*[^\d\s.,]+\d?\s*$/.test(text.value.replace(/(?<=\d)e[-+]?\d+/i, '')))
const readAs = computed(() => {
  const { value } = reading.value
  if (value === undefined || !(hasOwnUnit.value || text.value.includes(','))) return undefined
  return `Read as ${tidy(value)}${unit === '°' ? '' : ' '}${unit ?? ''}`
})
const caution = computed(() => (typed.value === undefined ? undefined : doubt?.(typed.value)))

watch(
  model,
  (value) => {
    if (value !== typed.value) text.value = value === undefined ? '' : String(tidy(value * scale))
  },
  { immediate: true },
)
// The form around it then refuses to be submitted, so a mistyped value is never passed over.
watchPostEffect(() => input.value?.setCustomValidity(problem.value || (refusal ?? '')))

function refuse(): void {
  wasLeft.value = true
  input.value?.closest('details')?.setAttribute('open', '')
}
</script>

<template>
  <FormField
    v-slot="control"
    :label
    :hint="readAs ?? hint"
    :caution
    :error="wasLeft ? problem || refusal : ''"
  >
    <div class="box">
      <input
        ref="input"
        v-model="text"
        v-bind="control"
        class="figures"
        :class="{ bare: !hasOwnUnit }"
        inputmode="decimal"
        autocomplete="off"
        :placeholder
        :aria-description="unit && `in ${unit}`"
        @input="problem || (model = typed)"
        @blur="wasLeft = !!text"
        @invalid="refuse"
      />
      <span class="hint" aria-hidden="true">{{ hasOwnUnit ? '' : unit }}</span>
    </div>
  </FormField>
</template>

<style scoped>
.box {
  position: relative;
}
.box input.figures.bare {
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
