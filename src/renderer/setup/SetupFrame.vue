<script setup lang="ts">
import { ArrowLeft, ArrowRight } from '@lucide/vue'
import { useId } from 'vue'
import PageFrame from '../components/PageFrame.vue'
import StepTrack from '../components/StepTrack.vue'
import { rigLabel } from '../display/labels.ts'
import { setup } from '../state/setup.ts'

/** One step before a run: a form, with the way back and the way on. `blocked` says why it cannot go on yet. */
defineProps<{
  step: 'Rig' | 'Source' | 'Check'
  back: string
  next: string
  blocked?: string
  busy?: boolean
}>()
defineEmits<{ next: [] }>()
const formId = useId()
</script>

<template>
  <PageFrame :title="setup.mode === 'verify' ? 'Verify a mount' : 'New calibration'" layout="narrow">
    <template v-if="step !== 'Rig'" #marks
      ><p class="muted truncate grow">{{ rigLabel(setup.rig) }}</p></template
    >
    <template #middle><StepTrack :current="step" /></template>
    <form :id="formId" class="stack" @submit.prevent="$emit('next')"><slot /></form>
    <template #footer>
      <a class="button big" :href="back"><ArrowLeft />Back</a>
      <p class="grow muted reason" role="status">{{ blocked }}</p>
      <slot name="footer" />
      <button class="button primary big" :form="formId" :disabled="!!blocked || busy">
        {{ next }}<ArrowRight />
      </button>
    </template>
  </PageFrame>
</template>

<style scoped>
.reason {
  padding-right: 0.5rem;
  text-align: right;
}
@media (width < 40rem) {
  .reason {
    flex-basis: 100%;
    order: -1;
    text-align: left;
  }
  .reason:empty {
    display: none;
  }
}
</style>
