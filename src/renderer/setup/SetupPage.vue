<script setup lang="ts">
import { computed, watchEffect } from 'vue'
import { go, route } from '../state/route.ts'
import { setup, setupNumber } from '../state/setup.ts'
import RecordingCheckStep from './RecordingCheckStep.vue'
import RigStep from './RigStep.vue'
import SourceStep from './SourceStep.vue'

// After a reload the address may ask for a step whose earlier ones are gone.
watchEffect(() => {
  if (route.value[0] === 'new' && route.value[1] !== 'rig' && !setup.rig.name)
    go('#/new/rig', { replace: true })
})
const step = computed(() => {
  if (route.value[1] === 'rig') return RigStep
  return route.value[1] === 'check' && setup.recording ? RecordingCheckStep : SourceStep
})
</script>

<template>
  <component :is="step" :key="setupNumber" />
</template>
