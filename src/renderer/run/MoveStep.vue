<script setup lang="ts">
import { Flag, Hourglass, X } from '@lucide/vue'
import { computed } from 'vue'
import type { RunState } from '../../shared/run.ts'
import CallOut from '../components/CallOut.vue'
import PageFrame from '../components/PageFrame.vue'
import ProgressBar from '../components/ProgressBar.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import StepTrack from '../components/StepTrack.vue'
import { clock } from '../display/format.ts'
import { rigLabel, sourceLabel } from '../display/labels.ts'
import InstrumentBoard from '../instruments/InstrumentBoard.vue'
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
  const turn =
    run.turns.length > 0 ? `Radar ${run.turns.length} of ${run.turns.length + run.waiting.length}: ` : ''
  return `${turn}${state.origin.radar?.name ?? ''} in ${sourceLabel(state.origin)}`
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
    <InstrumentBoard
      v-if="run.update"
      v-slot="{ pictured }"
      :is-guided="state.speed === null"
      :frame="run.update.frame"
      :history="run.history"
      :trail="run.trail"
      :settings="state.settings"
      :data-arrived-at-ms="run.update.arrivedAtMs"
    >
      <StagePanel
        v-if="state.phase !== 'move'"
        title="Making the result"
        detail="Refining over all the data, and checking the fit."
        :icon="Hourglass"
      >
        <ProgressBar class="wait" label="Making the result" />
      </StagePanel>
      <ReplayStage
        v-else-if="state.speed !== null"
        :update="run.update"
        :speed="state.speed"
        :source
        :pictured
      />
      <GuidanceStage v-else-if="cue" :cue :state />
      <StagePanel v-else title="Get ready" />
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
</style>
