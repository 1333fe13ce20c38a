<script setup lang="ts">
import type { Drawing, Limits } from '../../shared/acceptance.ts'
import { BAND_DOUBTS } from '../../shared/plausible.ts'
import NumberField from '../components/NumberField.vue'

const FIELDS = [
  ['rotationDeg', 'xyzw', { label: 'Rotation limit', unit: '°' }],
  ['translationM', 'translationM', { label: 'Lever arm limit', unit: 'cm', scale: 100 }],
] as const

defineProps<{ nominal?: Drawing['nominal'] }>()
const model = defineModel<Limits>()
</script>

<template>
  <fieldset>
    <legend>
      Limits <span class="hint">How far the mount may be from the nominal one, on each axis.</span>
    </legend>
    <div class="fields">
      <NumberField
        v-for="[key, part, field] in FIELDS"
        :key
        v-bind="field"
        :min="0.001"
        placeholder="None"
        :doubt="BAND_DOUBTS[key]"
        :refusal="model?.[key] && !nominal?.[part] ? 'Enter this part of the nominal mount too' : undefined"
        :model-value="model?.[key]"
        @update:model-value="model = { ...model, [key]: $event }"
      />
    </div>
  </fieldset>
</template>

<style scoped>
legend {
  font-size: inherit;
}
</style>
