<script setup lang="ts">
import type { Component } from 'vue'
import type { Tone } from '../display/marks.ts'

/** The half of the window that is read from two metres. With an icon, it is one centred message. A screen reader says each new title unless it `isQuiet`. */
defineProps<{ title: string; detail?: string; tone?: Tone; icon?: Component; isQuiet?: boolean }>()
</script>

<template>
  <section class="panel stage" :class="{ centred: icon }" :data-tone="tone" aria-label="What to do">
    <component :is="icon" v-if="icon" class="emblem inked" :stroke-width="1.5" />
    <h2 :aria-live="isQuiet ? undefined : 'assertive'">{{ title.replace('. ', '.\n') }}</h2>
    <p v-if="detail" class="detail">{{ detail }}</p>
    <slot />
  </section>
</template>

<style scoped>
.stage {
  container-type: inline-size;
  display: flex;
  flex-direction: column;
  gap: 0.625rem;
  padding: 1.375rem 1.5rem 1.25rem;
}
.stage[data-tone] {
  border: 2px solid var(--ink);
  background: var(--wash);
}
h2 {
  font-size: clamp(2rem, 12.4cqi, 11dvh);
  font-weight: 720;
  letter-spacing: -0.02em;
  line-height: 1;
  text-wrap: balance;
  white-space: pre-line;
}
.detail {
  color: var(--muted);
  font-size: 1.1875rem;
  line-height: 1.3;
}
.centred {
  align-items: center;
  justify-content: center;
  gap: 1rem;
  text-align: center;
  text-wrap: balance;
}
.stage > .emblem {
  width: 28cqi;
  height: auto;
}
@media (width < 40rem) {
  .stage {
    padding: 1rem;
  }
}
</style>
