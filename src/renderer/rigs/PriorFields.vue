<script setup lang="ts">
import {
  DEFAULT_MATCHER,
  MATCHERS,
  type GivenValues,
  type MatcherName,
  type MountGuess,
} from '../../shared/calibration/settings.ts'
import SelectField from '../components/SelectField.vue'
import { MATCHER_LABELS } from '../display/labels.ts'
import MountPriors from './MountPriors.vue'

/** The slot holds the mounts. Without it, there is one, with these values. */
const nominal = defineModel<MountGuess>('nominal')
const given = defineModel<GivenValues>('given')
const matcher = defineModel<MatcherName>('matcher')
</script>

<template>
  <div class="stack priors">
    <p class="hint">
      Positions are from the IMU to the radar, along the IMU's axes. Angles are as in ROS: yaw about z, then
      pitch, then roll.
    </p>
    <slot><MountPriors v-model:nominal="nominal" v-model:given="given" /></slot>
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
