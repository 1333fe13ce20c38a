<script setup lang="ts">
import { FileUp } from '@lucide/vue'
import { ref } from 'vue'
import EmptyState from '../components/EmptyState.vue'
import { openPaths } from '../state/commands.ts'
import { droppedPaths } from '../state/files.ts'

/** Entering a child comes before leaving its parent, so a count says whether the drag is over the window. */
const depth = ref(0)
const carriesFiles = ({ dataTransfer }: DragEvent) => !!dataTransfer?.types.includes('Files')

function allow(event: DragEvent): void {
  if (carriesFiles(event)) event.preventDefault()
}

async function drop(event: DragEvent): Promise<void> {
  depth.value = 0
  allow(event)
  if (event.dataTransfer && carriesFiles(event)) await openPaths(await droppedPaths(event.dataTransfer))
}
</script>

<template>
  <div
    @dragenter="depth += Number(carriesFiles($event))"
    @dragleave="depth = Math.max(0, depth - 1)"
    @dragover="allow"
    @drop="drop"
  >
    <slot />
    <EmptyState
      v-if="depth > 0"
      class="overlay"
      data-tone="accent"
      :icon="FileUp"
      title="Drop to open"
      text="A recording, as files or a folder, or a session file."
    />
  </div>
</template>

<style scoped>
.overlay {
  position: fixed;
  inset: 0.75rem;
  border: 2px dashed var(--accent);
  border-radius: var(--radius-panel);
  background: color-mix(in srgb, var(--panel) 94%, transparent);
  pointer-events: none;
}
</style>
