<script setup lang="ts">
import { computed } from 'vue'
import { describeMount } from '../../shared/calibration/describe.ts'
import type { Finding } from '../../shared/calibration/Finding.ts'
import FindingList from '../components/FindingList.vue'
import { apartFromMotion } from '../display/findings.ts'
import type { PicturedMount } from '../scene/mountScene.ts'
import MountView from '../scene/MountView.vue'

const { pictured } = defineProps<{ pictured?: PicturedMount; findings: Finding[] }>()
const words = computed(() => pictured && describeMount(pictured.mount, pictured.directions))
</script>

<template>
  <div class="words stack" tabindex="0" role="group" aria-label="The estimate at this moment">
    <h3 class="caption">Provisional estimate</h3>
    <p v-if="words">
      The radar {{ words.rotation }}. It {{ words.translation }}, and {{ words.timeOffset }}.
    </p>
    <p v-else class="muted">None yet. The first comes after a few seconds of motion.</p>
    <MountView v-if="pictured" class="view" v-bind="pictured" />
    <FindingList v-if="pictured" :findings="apartFromMotion(findings)" />
  </div>
</template>

<style scoped>
.words {
  position: relative;
  flex: 1 1 0;
  gap: 0.5rem;
  min-height: 8rem;
  margin-top: 0.5rem;
  padding-top: 1rem;
  overflow: auto;
  border-top: 1px solid var(--line);
}
.view {
  flex: 1 0 10rem;
}
p {
  flex: none;
  min-height: 3lh;
  font-size: var(--large);
  font-variant-numeric: tabular-nums;
}
</style>
