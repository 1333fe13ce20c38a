<script setup lang="ts">
import type { Task } from '../state/useTask.ts'
import CallOut from './CallOut.vue'
import ProgressBar from './ProgressBar.vue'

/** With a label it shows progress and offers to cancel; it always shows what went wrong. */
defineProps<{ task: Task; label?: string }>()
</script>

<template>
  <div v-if="task.busy && label" class="row busy">
    <div class="grow stack">
      <p class="truncate" role="status">{{ task.progress?.label ?? label }}…</p>
      <ProgressBar :label :fraction="task.progress?.fraction" />
    </div>
    <button type="button" class="button" @click="task.cancel">Cancel</button>
  </div>
  <CallOut v-else-if="task.error" severity="error" role="alert">{{ task.error }}</CallOut>
</template>

<style scoped>
.busy {
  gap: 1rem;
}
.stack {
  gap: 0.375rem;
}
</style>
