<script setup lang="ts">
import { Factory } from '@lucide/vue'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import FleetPanel from './FleetPanel.vue'

const { data: fleets, task } = useStored('fleet.list', () => ({}))
</script>

<template>
  <PageFrame title="Fleet">
    <TaskStatus :task />
    <FleetPanel
      v-for="fleet in fleets"
      :key="JSON.stringify([fleet.name, fleet.isModel, fleet.radar, fleet.simulated])"
      :fleet
    />
    <EmptyState
      v-if="fleets?.length === 0"
      :icon="Factory"
      title="No units yet"
      text="Calibrate one rig, then choose Next unit on its result. Each unit's latest status is listed here."
    >
      <a class="button primary" href="#/">Start a run</a>
    </EmptyState>
  </PageFrame>
</template>
