<script setup lang="ts">
import { computed } from 'vue'
import type { Finding } from '../../main/engine/Finding.ts'
import CallOut from './CallOut.vue'

const { findings } = defineProps<{ findings: readonly Finding[] }>()
const worstFirst = computed(() =>
  ['error', 'warning', 'info'].flatMap((level) => findings.filter(({ severity }) => severity === level)),
)
</script>

<template>
  <ul v-if="findings.length > 0" class="stack" aria-label="Findings">
    <li v-for="({ severity, message }, i) in worstFirst" :key="i">
      <CallOut :severity>{{ message }}</CallOut>
    </li>
  </ul>
</template>

<style scoped>
ul {
  gap: 0.375rem;
}
</style>
