<script setup lang="ts">
import type { Component } from 'vue'

defineProps<{ icon: Component; title: string; text: string }>()
</script>

<template>
  <div class="empty stack">
    <span class="emblem"><component :is="icon" /></span>
    <h2>{{ title }}</h2>
    <p class="muted anywhere">{{ text }}</p>
    <div v-if="$slots.default" class="row wrap"><slot /></div>
  </div>
</template>

<style scoped>
.empty {
  flex: 1;
  align-items: center;
  justify-content: center;
  gap: 0.5rem;
  padding: 2rem 1rem;
  text-align: center;
}
.emblem {
  display: flex;
  margin-bottom: 0.25rem;
  padding: 0.875rem;
  border-radius: 50%;
  background: var(--wash);
  color: var(--ink);
  font-size: 1.5rem;
}
h2 {
  font-size: var(--large);
}
p {
  max-width: 34rem;
}
.row {
  justify-content: center;
  margin-top: 0.625rem;
}
</style>
