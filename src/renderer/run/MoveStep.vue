<script setup lang="ts">
import { Flag, Hourglass, X } from '@lucide/vue'
import { computed, ref } from 'vue'
import { radarNamesOf } from '../../shared/radars.ts'
import type { RunState } from '../../shared/run.ts'
import CallOut from '../components/CallOut.vue'
import PageFrame from '../components/PageFrame.vue'
import ProgressBar from '../components/ProgressBar.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import StepTrack from '../components/StepTrack.vue'
import { clock } from '../display/format.ts'
import { rigLabel, sourceLabel } from '../display/labels.ts'
import InstrumentBoard from '../instruments/InstrumentBoard.vue'
import RadarChoice from '../radars/RadarChoice.vue'
import { radarInRun } from '../radars/shownRadars.ts'
import TopView from '../radars/TopView.vue'
import { call } from '../state/connection.ts'
import { run } from '../state/run.ts'
import { discardRun } from './actions.ts'
import { cue } from './cue.ts'
import GuidanceStage from './GuidanceStage.vue'
import LinkStates from './LinkStates.vue'
import ReplayStage from './ReplayStage.vue'
import StagePanel from './StagePanel.vue'

const { state } = defineProps<{ state: RunState }>()
const source = computed(() => {
  const { radars, radar } = state.origin
  return `${radars ? `${radars.length} radars` : (radar?.name ?? '')} in ${sourceLabel(state.origin)}`
})
const radars = computed(() =>
  run.update?.radars?.map(({ frame, verification }, i) =>
    radarInRun(radarNamesOf(state.origin)[i] ?? '', frame, verification),
  ),
)
/** The instruments follow the radar that the guidance is for, until the user picks one. */
const picked = ref<number>()
const shown = computed({
  get: () => picked.value ?? run.update?.guidance?.radar ?? 0,
  set: (radar) => (picked.value = radar),
})
const finish = () => call('run.finish', {})
</script>

<template>
  <PageFrame
    :title="state.mode === 'verify' ? `Verifying ${rigLabel(state.rig)}` : rigLabel(state.rig)"
    layout="fills"
  >
    <template #marks><SimulatedMark v-if="state.origin.simulated" /></template>
    <template #middle><StepTrack current="Move" /></template>
    <template #tools>
      <span class="figures elapsed" role="timer" aria-label="Time recorded">{{
        clock(run.update?.frame.elapsedS ?? 0)
      }}</span>
      <button class="button quiet" @click="discardRun">
        <X />{{ state.speed === null ? 'Discard' : 'Cancel' }}
      </button>
      <button
        class="button"
        :class="{ primary: cue?.step === 'stop' || cue?.step === 'trouble' }"
        :disabled="state.phase !== 'move'"
        @click="finish"
      >
        <Flag />Finish now
      </button>
    </template>

    <CallOut v-if="state.storageProblem" severity="error" role="alert">{{ state.storageProblem }}</CallOut>
    <LinkStates :links="state.links" />
    <RadarChoice v-if="radars" v-model="shown" class="radars" :radars />
    <InstrumentBoard
      v-if="run.update"
      :is-guided="state.speed === null"
      :frame="(run.update.radars?.[shown] ?? run.update).frame"
      :history="run.histories[shown] ?? []"
      :trail="run.trails[shown] ?? []"
      :settings="state.settings"
      :data-arrived-at-ms="run.update.arrivedAtMs"
    >
      <template v-if="radars" #overview><TopView v-model="shown" :radars /></template>
      <template #default="{ pictured }"
        ><StagePanel
          v-if="state.phase !== 'move'"
          title="Making the result"
          detail="Refining over all the data, and checking the fit."
          :icon="Hourglass"
        >
          <ProgressBar class="wait" label="Making the result" />
        </StagePanel>
        <ReplayStage
          v-else-if="state.speed !== null"
          :update="{ ...run.update, ...run.update.radars?.[shown] }"
          :speed="state.speed"
          :source
          :pictured />
        <GuidanceStage v-else-if="cue" :cue :state />
        <StagePanel v-else title="Get ready"
      /></template>
    </InstrumentBoard>
    <StagePanel v-else class="grow" title="Starting" :icon="Hourglass" />
  </PageFrame>
</template>

<style scoped>
.elapsed {
  margin-right: 0.25rem;
  font-size: 1.375rem;
  font-weight: 620;
}
.wait {
  width: 60%;
}
@media (width < 40rem) {
  /* The instruction comes first. */
  .radars {
    order: 1;
  }
}
</style>
