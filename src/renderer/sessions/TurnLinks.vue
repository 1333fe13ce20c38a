<script setup lang="ts">
// Only for programs that import this path.
import { computed } from 'vue'
import StatusMark from '../components/StatusMark.vue'
import { useStored } from '../composables/useQuery.ts'
import { sessionMark } from '../display/marks.ts'
import { run } from '../state/run.ts'

const { rigId } = defineProps<{ rigId: number; current: number }>()
const { data } = useStored('session.list', () => ({ rigId }))
const sessions = computed(() =>
  run.turns.flatMap((id) => data.value?.sessions.find((session) => session.id === id) ?? []),
)
</script>

<template>
  <nav class="columns" aria-label="Radars of this recording">
    <a
      v-for="session in sessions"
      :key="session.id"
      class="entry"
      :href="`#/sessions/${session.id}`"
      :aria-current="session.id === current ? 'page' : undefined"
    >
      <span class="truncate grow">{{ session.chosenRadar }}</span>
      <StatusMark :mark="sessionMark(session)" />
    </a>
  </nav>
</template>

<style scoped>
nav {
  --column: 14rem;
}
.entry:not([aria-current]) {
  background: var(--panel);
}
</style>
