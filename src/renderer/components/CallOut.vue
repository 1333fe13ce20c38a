<script setup lang="ts">
import { SEVERITY_MARKS } from '../display/marks.ts'

const { severity = 'info' } = defineProps<{ severity?: keyof typeof SEVERITY_MARKS }>()
</script>

<template>
  <div class="callout" :data-tone="SEVERITY_MARKS[severity].tone">
    <component :is="SEVERITY_MARKS[severity].icon" class="inked" />
    <p class="grow anywhere">
      <span class="unseen">{{ SEVERITY_MARKS[severity].label }}: </span><slot />
    </p>
    <slot name="action" />
  </div>
</template>

<style scoped>
.callout {
  position: relative;
  display: flex;
  gap: 0.625rem;
  padding: 0.625rem 0.875rem;
  border-radius: var(--radius);
  background: var(--wash);
}
.callout > svg {
  margin-top: 0.125em;
}
.callout:has(> .button),
.callout:has(> .button) > svg {
  align-items: center;
  margin-top: 0;
}
</style>
