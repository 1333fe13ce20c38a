<script setup lang="ts">
import { FileOutput, FileQuestionMark, Repeat, ShieldCheck, Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import CallOut from '../components/CallOut.vue'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import { useStored } from '../composables/useQuery.ts'
import { useTask } from '../composables/useTask.ts'
import TaskStatus from '../components/TaskStatus.vue'
import { plainChoices, rigLabel } from '../display/labels.ts'
import ResultView from '../result/ResultView.vue'
import { call } from '../state/connection.ts'
import { deliver } from '../state/files.ts'
import { go, route } from '../state/route.ts'
import { run } from '../state/run.ts'
import { storedRig } from '../state/rigs.ts'
import { beginSetup } from '../state/setup.ts'
import { deleteSessions } from './actions.ts'
import RerunDialog from './RerunDialog.vue'
import SessionDetails from './SessionDetails.vue'
import SessionReplay from './SessionReplay.vue'
import TurnLinks from './TurnLinks.vue'
import UnfinishedSession from './UnfinishedSession.vue'

const VIEWS = ['Result', 'Replay', 'Details'] as const

const id = Number(route.value[1])
const { data: session, task } = useStored('session.get', () => ({ id }))
const view = ref<(typeof VIEWS)[number]>('Result')
const isRerunning = ref(false)
const packing = useTask()
const title = computed(() => (session.value ? `${rigLabel(session.value.rig)} · session ${id}` : 'Session'))

async function verify(rigId: number, sourceKind: 'recording' | 'live' | 'practice'): Promise<void> {
  await beginSetup(
    { mode: 'verify', rig: await storedRig(rigId), reference: { kind: 'session', id }, sourceKind },
    'source',
  )
}
const pack = () => packing.run(async (options) => deliver(await call('session.export', { id }, options)))
const remove = () => deleteSessions([id], () => go('#/sessions', { replace: true }))
</script>

<template>
  <PageFrame :title :layout="view === 'Replay' ? 'fills' : undefined">
    <template #marks><SimulatedMark v-if="session?.origin.simulated" /></template>
    <template v-if="session" #middle
      ><SegmentedChoice v-model="view" label="View" hide-label :choices="plainChoices(VIEWS)"
    /></template>
    <template v-if="session && session.state !== 'recording'" #tools>
      <button
        v-if="session.verdict === 'pass'"
        class="button quiet"
        @click="verify(session.rig.id, session.origin.kind)"
      >
        <ShieldCheck />Verify
      </button>
      <button class="button quiet" @click="isRerunning = true"><Repeat />Re-run…</button>
      <button
        class="button quiet"
        title="Save the whole session, with its samples, as one file"
        @click="pack"
      >
        <FileOutput />Session file
      </button>
      <button
        class="button quiet icon"
        aria-label="Delete the session"
        title="Delete the session"
        @click="remove"
      >
        <Trash2 />
      </button>
    </template>

    <template v-if="session">
      <TaskStatus :task="packing" label="Writing the session file" />
      <CallOut v-if="session.storageProblem" severity="error" role="alert">{{
        session.storageProblem
      }}</CallOut>
      <TurnLinks v-if="run.turns.includes(id) && view === 'Result'" :rig-id="session.rig.id" :current="id" />
      <SessionReplay v-if="view === 'Replay'" :session />
      <SessionDetails v-else-if="view === 'Details'" :session />
      <ResultView v-else-if="session.calibration" :session :calibration="session.calibration" />
      <UnfinishedSession v-else :session />
      <RerunDialog v-if="isRerunning" :session @close="isRerunning = false" />
    </template>
    <EmptyState
      v-else-if="task.error"
      :icon="FileQuestionMark"
      title="This session cannot be opened"
      :text="task.error"
    >
      <a class="button" href="#/sessions">All sessions</a>
    </EmptyState>
  </PageFrame>
</template>
