<script setup lang="ts">
import { ArrowLeft, ArrowRight, Volume2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { RunState } from '../../shared/run.ts'
import CallOut from '../components/CallOut.vue'
import PageFrame from '../components/PageFrame.vue'
import ProgressBar from '../components/ProgressBar.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import StepTrack from '../components/StepTrack.vue'
import { apartFromMotion } from '../display/findings.ts'
import { rigLabel } from '../display/labels.ts'
import { isMuted } from '../display/preferences.ts'
import ScanPlot from '../instruments/ScanPlot.vue'
import { useDirections } from '../instruments/useDirections.ts'
import RadarChoice from '../radars/RadarChoice.vue'
import { radarsInCheck } from '../radars/shownRadars.ts'
import { call } from '../state/connection.ts'
import { run } from '../state/run.ts'
import { discardRun } from './actions.ts'
import CheckList from './CheckList.vue'
import LinkStates from './LinkStates.vue'
import { announce } from './sounds.ts'

const PATIENCE_MS = 4000

const { state } = defineProps<{ state: RunState }>()
const advice = computed(() =>
  state.origin.kind === 'practice'
    ? 'Next, a simulated operator follows the instructions, just as you will with a real rig.'
    : 'Stand the screen where you can see it, face the radar at something solid, and start.',
)
// The first look comes before any data have, and would cry wolf.
const isPatient = ref(true)
setTimeout(() => (isPatient.value = false), PATIENCE_MS)
const inspections = computed(() =>
  (run.update?.radars ?? [run.update]).map((radar) => {
    const latest = radar?.inspection
    if (!latest || (isPatient.value && latest.checks.some(({ status }) => status !== 'ok'))) return null
    return { ...latest, findings: apartFromMotion(latest.findings) }
  }),
)
const shown = ref(0)
const inspection = computed(() => inspections.value[shown.value])
const frame = computed(() => (run.update?.radars?.[shown.value] ?? run.update)?.frame)
const directions = useDirections(() => frame.value)
const proceed = () => call('run.proceed', {})

function testSound(): void {
  isMuted.value = false
  announce('move', 'Each instruction will sound like this')
}
</script>

<template>
  <PageFrame :title="rigLabel(state.rig)" layout="narrow">
    <template #marks><SimulatedMark v-if="state.origin.simulated" /></template>
    <template #middle><StepTrack current="Check" /></template>
    <CallOut v-if="state.storageProblem" severity="error" role="alert">{{ state.storageProblem }}</CallOut>
    <LinkStates :links="state.links" />
    <RadarChoice
      v-if="state.origin.radars"
      v-model="shown"
      :radars="radarsInCheck(state.origin, inspections)"
    />
    <CheckList v-if="inspection" :inspection :advice>
      <ScanPlot :scan="frame?.scan ?? null" :directions />
    </CheckList>
    <section v-else class="panel stack">
      <h2 class="title">Listening to the sensors</h2>
      <ProgressBar label="Listening to the sensors" />
    </section>
    <template #footer>
      <button class="button big" @click="discardRun"><ArrowLeft />Back</button>
      <span class="grow" />
      <button class="button big quiet" @click="testSound"><Volume2 />Test the sound</button>
      <button class="button primary big" data-first @click="proceed">Start moving<ArrowRight /></button>
    </template>
  </PageFrame>
</template>
