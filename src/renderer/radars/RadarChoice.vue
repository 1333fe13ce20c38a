<script setup lang="ts">
import { useId } from 'vue'
import StatusMark from '../components/StatusMark.vue'
import type { ShownRadar } from './shownRadars.ts'

defineProps<{ radars: readonly ShownRadar[] }>()
const chosen = defineModel<number>()
const group = useId()
</script>

<template>
  <div class="columns" role="radiogroup" aria-label="Radar shown">
    <label v-for="({ name, mark, note }, i) in radars" :key="i" class="option entry" :title="name">
      <input v-model="chosen" type="radio" :name="group" :value="i" />
      <span class="figures muted">{{ i + 1 }}</span>
      <span class="grow" :class="note ? 'anywhere' : 'truncate'"
        >{{ name }} <span v-if="note" class="hint">{{ note }}</span></span
      >
      <StatusMark v-if="mark" :mark />
    </label>
  </div>
</template>

<style scoped>
.columns {
  --column: 13.5rem;
  flex: none;
  gap: 0.375rem;
}
.hint {
  display: inline-block;
}
.entry {
  min-width: 0;
  border: 1px solid var(--line);
}
.entry:not(:has(:checked)) {
  background: var(--panel);
}
</style>
