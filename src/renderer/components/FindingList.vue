<script setup lang="ts">
import { computed } from 'vue'
import type { Finding } from '../../shared/calibration/Finding.ts'
import CallOut from './CallOut.vue'

const { findings, label = 'Findings' } = defineProps<{ findings: readonly Finding[]; label?: string }>()
const worstFirst = computed(() =>
  ['error', 'warning', 'info'].flatMap((level) => findings.filter(({ severity }) => severity === level)),
)
</script>

<template>
  <ul v-if="findings.length > 0" class="panel" :aria-label="label">
    <li v-for="({ severity, message }, i) in worstFirst" :key="i">
      <CallOut :severity :class="{ plain: severity !== 'error' }">{{ message }}</CallOut>
    </li>
  </ul>
</template>

<style scoped>
ul.panel {
  flex: none;
  padding: 0;
  overflow: clip;
}
li + li {
  border-top: 1px solid var(--line);
}
li > * {
  padding-inline: 1.125rem;
  border-radius: 0;
}
/* Many warnings in a row should not drown the one error. */
li > .plain {
  background: none;
}
</style>
