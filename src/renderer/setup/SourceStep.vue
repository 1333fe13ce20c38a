<script setup lang="ts">
import { Cable, FileChartLine, FlaskConical } from '@lucide/vue'
import { ref } from 'vue'
import TaskStatus from '../components/TaskStatus.vue'
import { go } from '../state/route.ts'
import { setup, startSetup } from '../state/setup.ts'
import { useTask } from '../state/useTask.ts'
import LiveSource from './live/LiveSource.vue'
import PracticeSource from './PracticeSource.vue'
import RecordingSource from './recording/RecordingSource.vue'
import SetupFrame from './SetupFrame.vue'

const KINDS = [
  { value: 'live', label: 'Live sensors', hint: 'ROS bridge, serial or MAVLink', icon: Cable },
  { value: 'recording', label: 'Recording', hint: 'Bag, MCAP, CSV or TI capture', icon: FileChartLine },
  { value: 'practice', label: 'Practice rig', hint: 'Simulated; no hardware', icon: FlaskConical },
] as const

const recordingLacks = ref<string>()
const starting = useTask()
const next = () => (setup.sourceKind === 'recording' ? go('#/new/check') : starting.run(startSetup))
</script>

<template>
  <SetupFrame
    step="Source"
    back="#/new/rig"
    :next="setup.sourceKind === 'live' ? 'Connect and check' : 'Check the data'"
    :blocked="setup.sourceKind === 'recording' ? recordingLacks : undefined"
    :busy="starting.busy"
    @next="next"
  >
    <div class="columns kinds" role="radiogroup" aria-label="Source">
      <label v-for="{ value, label, hint, icon } in KINDS" :key="value" class="option panel row">
        <input v-model="setup.sourceKind" type="radio" name="source" :value @change="starting.error = null" />
        <component :is="icon" />
        <span
          ><b>{{ label }}</b
          ><br /><span class="hint">{{ hint }}</span></span
        >
      </label>
    </div>
    <TaskStatus :task="starting" :label="setup.sourceKind === 'live' ? 'Connecting' : undefined" />
    <RecordingSource v-if="setup.sourceKind === 'recording'" v-model:lacks="recordingLacks" />
    <template v-else>
      <LiveSource v-if="setup.sourceKind === 'live'" />
      <PracticeSource v-else />
      <label class="row"
        ><input v-model="setup.autoFinish" type="checkbox" />Finish by itself once I may stop</label
      >
    </template>
  </SetupFrame>
</template>

<style scoped>
.kinds {
  --column: 14rem;
}
.option {
  gap: 0.875rem;
  padding-block: 0.75rem;
}
.option > svg {
  color: var(--muted);
  font-size: 1.375rem;
}
.option:hover {
  border-color: var(--edge);
}
.option:has(:checked) {
  border-color: var(--accent);
  background: var(--accent-wash);
  box-shadow: inset 0 0 0 1px var(--accent);
}
.option:has(:checked) > svg {
  color: var(--accent);
}
</style>
