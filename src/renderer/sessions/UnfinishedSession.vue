<script setup lang="ts">
import { CircleDot, CirclePause } from '@lucide/vue'
import type { Session } from '../../shared/session.ts'
import EmptyState from '../components/EmptyState.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { clock } from '../display/format.ts'
import { call } from '../state/connection.ts'
import { run } from '../state/run.ts'
import { useTask } from '../state/useTask.ts'

const { session } = defineProps<{ session: Session }>()
const task = useTask()
const finish = () => task.run((options) => call('session.finish', { id: session.id }, options))
</script>

<template>
  <EmptyState
    v-if="session.state === 'recording'"
    :icon="CircleDot"
    title="This run is still going"
    text="Its result will appear here when it ends."
  >
    <a v-if="run.state?.sessionId === session.id" class="button primary" href="#/run">Go to the run</a>
  </EmptyState>
  <EmptyState
    v-else
    :icon="CirclePause"
    title="This run was interrupted"
    :text="`It ended before its result was made, but its ${clock(session.durationS)} of data are safe.`"
  >
    <button v-if="!task.busy" class="button primary big" @click="finish">Finish it now</button>
    <TaskStatus class="status" :task label="Making the result" />
  </EmptyState>
</template>

<style scoped>
.status {
  width: 30rem;
  text-align: left;
}
</style>
