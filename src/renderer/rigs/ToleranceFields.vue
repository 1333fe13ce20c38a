<script setup lang="ts">
import type { Tolerances } from '../../shared/calibration/settings.ts'
import { BAND_DOUBTS } from '../../shared/plausible.ts'
import NumberField from '../components/NumberField.vue'

const FIELDS = [
  ['rotationDeg', { label: 'Rotation tolerance', unit: '°', min: 0.001 }],
  ['translationM', { label: 'Lever arm tolerance', unit: 'cm', scale: 100, min: 0.001 }],
  ['timeOffsetS', { label: 'Time offset tolerance', unit: 'ms', scale: 1000, min: 0.001 }],
] as const
const model = defineModel<Tolerances>({ required: true })
</script>

<template>
  <div class="fields">
    <NumberField
      v-for="[key, field] in FIELDS"
      :key
      v-bind="field"
      required
      :doubt="BAND_DOUBTS[key]"
      :model-value="model[key]"
      @update:model-value="model = { ...model, [key]: $event }"
    />
  </div>
</template>

<style scoped>
.fields {
  --count: 3;
}
</style>
