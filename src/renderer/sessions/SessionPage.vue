<script setup lang="ts">
import { FileOutput, FileQuestionMark, Repeat, ShieldCheck, Trash2 } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import CallOut from '../components/CallOut.vue'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import { plainChoices, rigLabel } from '../display/labels.ts'
import RadarChoice from '../radars/RadarChoice.vue'
import RadarsOverview from '../radars/RadarsOverview.vue'
import { radarsOfSession } from '../radars/shownRadars.ts'
import ResultView from '../result/ResultView.vue'
import { call } from '../state/connection.ts'
import { deliver } from '../state/files.ts'
import { storedRig } from '../state/rigs.ts'
import { go, route } from '../state/route.ts'
import { beginSetup } from '../state/setup.ts'
import { useTask } from '../state/useTask.ts'
import { deleteSessions } from './actions.ts'
import RerunDialog from './RerunDialog.vue'
import SessionDetails from './SessionDetails.vue'
import SessionReplay from './SessionReplay.vue'
import UnfinishedSession from './UnfinishedSession.vue'

const VIEWS = ['Result', 'Replay', 'Details'] as const

const id = Number(route.value[1])
const radar = ref<number>()
const { data: session, task } = useStored('session.get', () => ({ id, radar: radar.value }))
// It opens on the radar that needs most attention, and stays there when that is mended.
watch(session, (now) => (radar.value ??= now?.radar))
const radars = computed(() => (session.value ? radarsOfSession(session.value) : []))
const hasPassed = computed(() =>
  (session.value?.radars ?? [session.value]).every((each) => each?.verdict === 'pass'),
)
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
      <button v-if="hasPassed" class="button quiet" @click="verify(session.rig.id, session.origin.kind)">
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
      <template v-if="radars.length > 0 && view === 'Result' && session.calibration">
        <RadarsOverview v-model="radar" :radars />
        <h2 class="title anywhere">Radar {{ (session.radar ?? 0) + 1 }}: {{ session.chosenRadar }}</h2>
      </template>
      <RadarChoice
        v-else-if="radars.length > 0"
        v-model="radar"
        :radars="radars.map(({ name, mark }) => ({ name, mark }))"
      />
      <SessionReplay
        v-if="view === 'Replay'"
        :key="`replay ${session.radar}`"
        v-model:radar="radar"
        :session
      />
      <SessionDetails v-else-if="view === 'Details'" :session />
      <ResultView
        v-else-if="session.calibration"
        :key="session.radar"
        :session
        :calibration="session.calibration"
      />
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
