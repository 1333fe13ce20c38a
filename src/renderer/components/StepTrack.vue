<script setup lang="ts">
import { Check } from '@lucide/vue'

const STEPS = ['Rig', 'Source', 'Check', 'Move', 'Result'] as const
defineProps<{ current: (typeof STEPS)[number] }>()
</script>

<template>
  <ol class="row" aria-label="Steps">
    <li
      v-for="(step, i) in STEPS"
      :key="step"
      class="row"
      :aria-current="step === current ? 'step' : undefined"
    >
      <span class="number" aria-hidden="true">
        <Check v-if="i < STEPS.indexOf(current)" :stroke-width="3" />
        <template v-else>{{ i + 1 }}</template>
      </span>
      <span class="step">{{ step }}</span>
    </li>
  </ol>
</template>

<style scoped>
ol {
  flex: none;
  color: var(--muted);
  font-size: var(--small);
}
li {
  gap: 0.375rem;
}
li + li::before {
  width: 0.75rem;
  margin-right: 0.125rem;
  border-top: 1px solid var(--edge);
  content: '';
}
.number {
  display: grid;
  place-items: center;
  width: 1.375rem;
  height: 1.375rem;
  border-radius: 50%;
  background: var(--line);
  font-size: 0.7rem;
  font-weight: 700;
}
[aria-current] {
  color: var(--text);
  font-weight: 650;
}
[aria-current] .number {
  background: var(--accent);
  color: var(--on-fill);
}
@media (width < 75rem) {
  li:not([aria-current]) .step {
    display: none;
  }
}
@media (width < 40rem) {
  ol {
    display: none;
  }
}
</style>
