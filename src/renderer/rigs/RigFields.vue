<script setup lang="ts">
import type { RigDraft } from '../../shared/rig.ts'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import TextField from '../components/TextField.vue'
import { PLATFORM_CHOICES } from '../display/labels.ts'
import { nominalToValues } from '../display/nominal.ts'
import { valuesInWords } from '../display/quantities.ts'
import PriorFields from './PriorFields.vue'
import ToleranceFields from './ToleranceFields.vue'

/** It edits the draft in place; key it by the draft. */
const rig = defineModel<RigDraft>({ required: true })
// Values that will shape the result are never tucked away.
const hasPriors = !!(
  valuesInWords(rig.value.given) ||
  valuesInWords(nominalToValues(rig.value.nominal)) ||
  rig.value.matcher
)
</script>

<template>
  <div class="fields">
    <TextField
      v-model="rig.name"
      label="Name"
      needs="Give the rig a name"
      maxlength="200"
      placeholder="Such as Survey drone 2"
      :data-first="rig.name ? undefined : ''"
    />
    <TextField v-model="rig.serial" label="Serial number" maxlength="200" placeholder="Optional" />
  </div>
  <SegmentedChoice v-model="rig.platform" label="Platform" :choices="PLATFORM_CHOICES" />
  <p v-if="rig.platform === 'ground'" class="hint">
    Driving cannot reveal the radar's height, and seldom its roll. Keep a tape measure at hand, or enter them
    below.
  </p>
  <div>
    <ToleranceFields v-model="rig.tolerances" />
    <p class="hint note">A run passes once every axis is known to within these (±2σ).</p>
  </div>
  <details :open="hasPriors">
    <summary>Nominal mount, measured axes and point matcher <span class="hint">optional</span></summary>
    <PriorFields v-model:nominal="rig.nominal" v-model:given="rig.given" v-model:matcher="rig.matcher" />
  </details>
</template>

<style scoped>
.note {
  margin-top: 0.25rem;
}
</style>
