<script setup lang="ts">
import { Boxes, Plus } from '@lucide/vue'
import { computed, shallowRef } from 'vue'
import { counted } from '../../shared/figures.ts'
import type { RigDraft } from '../../shared/rig.ts'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import { PLATFORM_LABELS } from '../display/labels.ts'
import { route } from '../state/route.ts'
import { blankRig } from '../state/rigs.ts'
import RigDetail from './RigDetail.vue'
import RigDialog from './RigDialog.vue'

const { data: rigs, task } = useStored('rig.list', () => ({}))
const shown = computed(() => rigs.value?.find(({ id }) => id === Number(route.value[1])) ?? rigs.value?.[0])
const edited = shallowRef<RigDraft>()
</script>

<template>
  <PageFrame title="Rigs">
    <template #tools
      ><button class="button" @click="edited = blankRig()"><Plus />New rig…</button></template
    >
    <TaskStatus :task />
    <div v-if="shown" class="rigs">
      <nav class="panel" aria-label="Rigs">
        <a
          v-for="rig in rigs"
          :key="rig.id"
          class="entry"
          :href="`#/rigs/${rig.id}`"
          :aria-current="rig === shown ? 'page' : undefined"
        >
          <component :is="PLATFORM_LABELS[rig.platform].icon" />
          <div class="grow">
            <p class="truncate">{{ rig.name }}</p>
            <p class="hint truncate">
              {{ [counted(rig.sessions, 'session'), rig.serial].filter(Boolean).join(' · ') }}
            </p>
          </div>
        </a>
      </nav>
      <RigDetail :key="shown.id" :rig="shown" @edit="edited = shown" />
    </div>
    <EmptyState
      v-else-if="rigs"
      :icon="Boxes"
      title="No rigs yet"
      text="A rig is one radar and one IMU, fixed together. Boresight remembers its settings and follows its mount over time."
    >
      <button class="button primary" @click="edited = blankRig()">Add a rig</button>
    </EmptyState>
    <RigDialog v-if="edited" :rig="edited" @close="edited = undefined" />
  </PageFrame>
</template>

<style scoped>
.rigs {
  display: grid;
  grid-template-columns: 15rem minmax(0, 1fr);
  gap: var(--gap);
  align-items: start;
}
nav.panel {
  padding: 0.375rem;
}
@media (width < 64rem) {
  .rigs {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
