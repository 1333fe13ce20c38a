<script setup lang="ts">
import SegmentedChoice from '../components/SegmentedChoice.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import { setup } from '../state/setup.ts'

const KNOCKS = [
  { value: 0, label: 'Leave it as it was' },
  { value: 5, label: 'Knock it by 5°' },
]
</script>

<template>
  <section class="panel stack">
    <div class="row">
      <h2>A simulated rig and operator</h2>
      <SimulatedMark />
    </div>
    <p class="muted">
      The simulator runs in real time, and its operator follows the guidance. The result and every export are
      marked as simulated, and are never mixed with this rig's real results.
    </p>
    <SegmentedChoice
      v-if="setup.mode === 'verify'"
      v-model="setup.knockDeg"
      :label="(setup.rig.radars?.length ?? 0) > 1 ? 'One of the simulated mounts' : 'The simulated mount'"
      :choices="KNOCKS"
    />
  </section>
</template>
