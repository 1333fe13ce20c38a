<script setup lang="ts">
import { ScanSearch } from '@lucide/vue'
import { computed, ref } from 'vue'
import CallOut from '../components/CallOut.vue'
import EmptyState from '../components/EmptyState.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useQuery } from '../composables/useQuery.ts'
import { clock } from '../display/format.ts'
import { sourceLabel, SPEED_CHOICES } from '../display/labels.ts'
import RadarChoice from '../radars/RadarChoice.vue'
import { radarsInCheck } from '../radars/shownRadars.ts'
import CheckList from '../run/CheckList.vue'
import { recordingRequest, setup, startSetup } from '../state/setup.ts'
import { useTask } from '../state/useTask.ts'
import SetupFrame from './SetupFrame.vue'

const shown = ref(0)
const { data, task, reload } = useQuery('recording.inspect', () => ({ request: recordingRequest() }))
const inspection = computed(() => data.value?.byRadar[shown.value])
const starting = useTask()
const advice = computed(() => {
  const [origin, { imu, radar } = {}] = [data.value?.origin, inspection.value]
  return origin
    ? `${sourceLabel(origin)} lasts ${clock(imu?.durationS ?? 0)} and holds ${radar?.scans ?? 0} scans.`
    : ''
})
</script>

<template>
  <SetupFrame
    step="Check"
    back="#/new/source"
    :next="setup.mode === 'verify' ? 'Verify' : 'Calibrate'"
    :busy="starting.busy"
    @next="(task.cancel(), starting.run(startSetup))"
  >
    <RadarChoice
      v-if="data?.origin.radars"
      v-model="shown"
      :radars="radarsInCheck(data.origin, data.byRadar)"
    />
    <TaskStatus :task="starting" :label="starting.progress?.label" />
    <section v-if="task.busy" class="panel"><TaskStatus :task label="Reading the recording" /></section>
    <CallOut v-else-if="task.error" severity="error" role="alert">{{ task.error }}</CallOut>
    <CheckList v-else-if="inspection" :inspection :advice />
    <EmptyState
      v-else
      :icon="ScanSearch"
      title="The check was cancelled"
      text="You can calibrate without it: the result names the same faults."
    >
      <button type="button" class="button" @click="reload">Check again</button>
    </EmptyState>
    <template #footer>
      <SimulatedMark v-if="data?.origin.simulated" />
      <span class="muted" aria-hidden="true">Replay</span>
      <SegmentedChoice v-model="setup.speed" label="Replay speed" hide-label :choices="SPEED_CHOICES" />
    </template>
  </SetupFrame>
</template>
