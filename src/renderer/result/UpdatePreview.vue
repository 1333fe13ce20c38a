<script setup lang="ts">
import type { UpdatePreview } from '../../shared/exporting.ts'

defineProps<{ update: UpdatePreview }>()
</script>

<template>
  <div tabindex="0" role="region" aria-label="Changes" class="changes">
    <p v-if="update.changes.length === 0">The file holds these values. There is nothing to change.</p>
    <template v-else>
      <div v-for="({ line, before, after }, i) in update.changes" :key="i" class="change">
        <span class="hint figures">Line {{ line }}</span>
        <pre><del><span class="unseen">Before: </span>{{ before }}</del><ins><span class="unseen">After: </span>{{ after }}</ins></pre>
      </div>
      <p v-for="line in update.summary" :key="line" class="anywhere">{{ line }}</p>
    </template>
  </div>
</template>

<style scoped>
.changes {
  padding: 0.75rem 1rem;
  font-size: 0.875rem;
}
.change {
  display: grid;
  grid-template-columns: 4.5rem minmax(0, 1fr);
  margin-bottom: 0.5rem;
}
pre {
  font-size: 0.75rem;
  line-height: 1.7;
  tab-size: 2;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
del,
ins {
  display: block;
  text-decoration: none;
}
del {
  color: var(--muted);
}
ins {
  font-weight: 600;
}
del::before {
  content: '− ';
}
ins::before {
  content: '+ ';
}
</style>
