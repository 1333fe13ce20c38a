<script setup lang="ts" generic="Value">
import { useId } from 'vue'
import type { Choice } from '../display/labels.ts'

defineProps<{ label: string; choices: readonly Choice<Value>[]; hideLabel?: boolean }>()
const model = defineModel<Value>({ required: true })
const name = useId()
</script>

<template>
  <fieldset>
    <legend :class="{ unseen: hideLabel }">{{ label }}</legend>
    <div class="segments">
      <label v-for="choice in choices" :key="choice.label" class="option row">
        <input v-model="model" type="radio" :name :value="choice.value" />
        <component :is="choice.icon" v-if="choice.icon" />{{ choice.label }}
      </label>
    </div>
  </fieldset>
</template>

<style scoped>
.segments {
  display: flex;
  flex-wrap: wrap;
  gap: 2px;
  padding: 2px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--raised);
}
label.row {
  flex: 1 1 auto;
  justify-content: center;
  gap: 0.375rem;
  height: 1.875rem;
  padding: 0 0.625rem;
  border-radius: 0.375rem;
  color: var(--muted);
  font-size: 0.875rem;
  font-weight: 550;
  white-space: nowrap;
}
label:hover {
  color: var(--text);
}
label:has(:checked) {
  background: var(--accent-wash);
  box-shadow: inset 0 0 0 1.5px var(--accent);
  color: var(--text);
}
</style>
