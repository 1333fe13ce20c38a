<script setup lang="ts">
import type { Mark } from '../display/marks.ts'

defineProps<{ mark: Mark; pill?: boolean }>()
</script>

<template>
  <span class="mark" :class="{ pill }" :data-tone="mark.tone">
    <component :is="mark.icon" />{{ mark.label }}
  </span>
</template>

<style scoped>
.mark {
  display: inline-flex;
  flex: none;
  align-items: center;
  gap: 0.35rem;
  color: var(--ink);
  font-size: var(--small);
  font-weight: 620;
  vertical-align: middle;
  white-space: nowrap;
}
.pill {
  padding: 0.2rem 0.625rem 0.2rem 0.5rem;
  border-radius: 1rem;
  background: var(--wash);
}
</style>
