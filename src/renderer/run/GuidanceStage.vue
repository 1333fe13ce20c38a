<script setup lang="ts">
import { CircleCheck, OctagonX, Play, TriangleAlert } from '@lucide/vue'
import { computed } from 'vue'
import { radarNamesOf } from '../../shared/radars.ts'
import type { RunState } from '../../shared/run.ts'
import ProgressBar from '../components/ProgressBar.vue'
import ManoeuvreAnimation from '../scene/ManoeuvreAnimation.vue'
import type { Cue } from './cue.ts'
import MeasureForm from './MeasureForm.vue'
import StagePanel from './StagePanel.vue'

const TONES = { move: undefined, measure: undefined, stop: 'good', trouble: 'bad' } as const

const { cue, state } = defineProps<{ cue: Cue; state: RunState }>()
const isPractice = computed(() => state.origin.kind === 'practice')
const names = computed(() => radarNamesOf(state.origin))
const aside = computed(() => {
  const behind = names.value[cue.radar ?? -1]
  return cue.reason ?? (behind === undefined ? undefined : `${behind} is furthest behind.`)
})
/** The guide goes on asking until the next full assessment has taken the values in. */
const isMeasured = computed(() => {
  const { given } = state.settings.radars?.[cue.radar ?? 0] ?? state.settings
  return cue.step === 'measure' && cue.measurements.every(({ key }) => given?.[key] !== undefined)
})
const feedback = computed(() => {
  if (cue.warning) return { tone: 'caution', icon: TriangleAlert, text: cue.warning.text }
  if (cue.beingDone) return { tone: 'good', icon: CircleCheck, text: 'Good. Keep going' }
  return { tone: 'neutral', icon: Play, text: 'Move like this' }
})
</script>

<template>
  <StagePanel
    :title="cue.title"
    :detail="cue.step === 'measure' && names.length > 0 ? undefined : cue.detail"
    :tone="TONES[cue.step]"
    :icon="cue.step === 'stop' ? CircleCheck : cue.step === 'trouble' ? OctagonX : undefined"
  >
    <template v-if="cue.manoeuvre">
      <ManoeuvreAnimation
        :key="cue.manoeuvre.id"
        class="grow"
        :platform="state.rig.platform"
        :manoeuvre="cue.manoeuvre"
        :label="cue.title"
      />
      <p v-if="aside" class="muted anywhere">{{ aside }}</p>
      <div class="feedback" :class="{ warning: cue.warning }" :data-tone="feedback.tone">
        <p class="row" role="status"><component :is="feedback.icon" />{{ feedback.text }}</p>
        <ProgressBar v-if="!cue.warning" label="This manoeuvre" :fraction="cue.progress" />
      </div>
    </template>
    <template v-else-if="isMeasured">
      <p role="status">Taking in the measurements…</p>
      <ProgressBar label="Taking in the measurements" />
    </template>
    <MeasureForm
      v-else-if="cue.step === 'measure'"
      class="grow"
      :measurements="cue.measurements"
      :radar="cue.radar"
      :names
      :is-practice
    />
  </StagePanel>
</template>

<style scoped>
.feedback {
  --bar: var(--ink);
  --thickness: 0.625rem;
  display: grid;
  align-content: center;
  gap: 0.5rem;
  min-height: 5.25rem;
  padding: 0.5rem 1rem;
  border-radius: var(--radius);
  background: var(--wash);
  color: var(--ink);
  font-size: 1.75rem;
  font-weight: 650;
  line-height: 1.15;
}
.feedback .row {
  gap: 0.75rem;
}
.warning {
  background: var(--signal);
  color: var(--on-signal);
  font-size: 1.5rem;
}
@media (width < 40rem) {
  .feedback {
    font-size: 1.25rem;
  }
}
</style>
