<script setup lang="ts">
import { ref, watch } from 'vue'
import {
  DEFAULT_MATCHER,
  MATCHERS,
  type GivenValues,
  type MatcherName,
  type MountGuess,
} from '../../main/engine/calibration/settings.ts'
import SelectField from '../components/SelectField.vue'
import { MATCHER_LABELS } from '../display/labels.ts'
import { nominalToValues, valuesToNominal } from '../display/nominal.ts'
import MountFields from './MountFields.vue'

const nominal = defineModel<MountGuess>('nominal')
const given = defineModel<GivenValues>('given')
const matcher = defineModel<MatcherName>('matcher')

// The typed angles are kept as typed: a round trip through the quaternion could rewrite them under the cursor.
const typed = ref(nominalToValues(nominal.value))
watch(typed, (values) => (nominal.value = valuesToNominal(values)))
</script>

<template>
  <div class="stack priors">
    <p class="hint">
      Positions are from the IMU to the radar, along the IMU's axes. Angles are as in ROS: yaw about z, then
      pitch, then roll.
    </p>
    <MountFields
      v-model="typed"
      label="Nominal mount"
      hint="From the drawing. The result is compared with it; it never overrules the data."
    />
    <slot :set-nominal="(mount: MountGuess) => (typed = nominalToValues(mount))" />
    <MountFields
      v-model="given"
      label="Measured axes"
      hint="Held fixed. Fill in only what you have measured."
    />
    <SelectField
      v-model="matcher"
      class="matcher"
      label="Point matcher"
      :none="`Default: ${MATCHER_LABELS[DEFAULT_MATCHER]}`"
      :choices="MATCHERS.map((value) => ({ value, label: MATCHER_LABELS[value] }))"
      hint="How points are followed from scan to scan."
    />
  </div>
</template>

<style scoped>
.priors {
  gap: 1rem;
}
.matcher {
  max-width: 20rem;
}
</style>
