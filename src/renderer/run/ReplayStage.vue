<script setup lang="ts">
import { computed } from 'vue'

import type { ReplaySpeed, RunUpdate } from '../../shared/run.ts'
import ProgressBar from '../components/ProgressBar.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import { SPEED_CHOICES } from '../display/labels.ts'
import type { PicturedMount } from '../scene/mountScene.ts'
import { call } from '../state/connection.ts'
import EstimateInWords from './EstimateInWords.vue'
import StagePanel from './StagePanel.vue'

const { update } = defineProps<{
  update: RunUpdate
  speed: ReplaySpeed
  source: string
  pictured?: PicturedMount
}>()
const title = computed(
  () => `Replaying${update.progress === null ? '' : ` ${Math.floor(100 * update.progress)}\u00a0%`}`,
)
const setSpeed = (speed: ReplaySpeed) => call('run.speed', { speed })
</script>

<template>
  <StagePanel :title class="replay" is-quiet>
    <p class="muted truncate">{{ source }}</p>
    <ProgressBar label="Replay" :fraction="update.progress" />
    <SegmentedChoice
      label="Speed"
      hide-label
      :choices="SPEED_CHOICES"
      :model-value="speed"
      @update:model-value="setSpeed"
    />
    <EstimateInWords :findings="update.frame.findings" :pictured />
  </StagePanel>
</template>

<style scoped>
.replay {
  --thickness: 0.625rem;
  font-variant-numeric: tabular-nums;
}
</style>
