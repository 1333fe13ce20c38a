<script setup lang="ts">
import { Cable, LoaderCircle, Unplug } from '@lucide/vue'
import type { LinkState } from '../../shared/origin.ts'
import StatusMark from '../components/StatusMark.vue'
import type { Mark } from '../display/marks.ts'

const MARKS: Record<LinkState['state'], Mark> = {
  connecting: { label: 'Connecting', icon: LoaderCircle, tone: 'neutral' },
  connected: { label: 'Connected', icon: Cable, tone: 'good' },
  reconnecting: { label: 'Reconnecting', icon: Unplug, tone: 'caution' },
}

defineProps<{ links: LinkState[] }>()
</script>

<template>
  <ul v-if="links.length > 0" class="columns" aria-label="Links" aria-live="polite">
    <li v-for="({ name, state, detail }, i) in links" :key="i" class="panel row">
      <StatusMark :mark="MARKS[state]" />
      <p class="grow anywhere hint">
        <b>{{ name }}</b
        >{{ detail && `: ${detail}` }}
      </p>
    </li>
  </ul>
</template>

<style scoped>
li.panel {
  gap: 0.75rem;
  padding: 0.3rem 0.875rem;
  border-radius: var(--radius);
}
</style>
