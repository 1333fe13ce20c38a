<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'

import { mountOf } from '../../shared/calibration/estimate.ts'
import type { Directions } from '../../shared/calibration/result.ts'
import { tolerancesOf, type CalibrationSettings } from '../../shared/calibration/settings.ts'

import type { Frame, HistoryPoint } from '../../shared/run.ts'
import type { PicturedMount } from '../scene/mountScene.ts'
import MountView from '../scene/MountView.vue'
import AxesPanel from './AxesPanel.vue'
import ScanPlot from './ScanPlot.vue'
import type { TrailPoint } from '../display/trail.ts'
import TrajectoryPlot from './TrajectoryPlot.vue'
import { useDirections } from './useDirections.ts'
import ViewPanel from './ViewPanel.vue'

/** One moment of a run, live or under the scrubber, beside whatever its slot has to say. */
const props = defineProps<{
  frame: Frame
  history: readonly HistoryPoint[]
  trail: readonly TrailPoint[]
  settings: CalibrationSettings
  /** Of the whole run; without them, they are worked out as it goes. */
  knownDirections?: Directions
  isScrubbed?: boolean
  /** Otherwise the slot has room to show the mount itself, and larger. */
  isGuided?: boolean
}>()
const tolerances = computed(() => tolerancesOf(props.settings))
const cursorS = computed(() => (props.isScrubbed ? props.frame.elapsedS : undefined))

const seen = useDirections(() => props.frame)
const directions = computed(() => props.knownDirections ?? seen.value)

// The 3D view is the dearest thing here, and twice a second is as often as the eye needs it.
const pictured = shallowRef<PicturedMount>()
watch(
  [() => props.frame.started, () => props.history, cursorS],
  ([started]) => {
    pictured.value = started
      ? { mount: mountOf(props.frame.estimate), directions: directions.value }
      : undefined
  },
  { immediate: true },
)
</script>

<template>
  <div class="board">
    <slot :pictured />
    <AxesPanel
      :estimate="frame.estimate"
      :verdict="frame.verdict"
      :tolerances
      :history
      :cursor-s
      :is-waiting="!frame.started"
    />
    <div class="views">
      <ViewPanel v-if="$slots.overview" title="From above"><slot name="overview" /></ViewPanel>
      <ViewPanel
        v-else-if="isGuided"
        title="Mount"
        :waiting="pictured ? undefined : 'Appears with the first estimate'"
      >
        <MountView v-if="pictured" v-bind="pictured" />
      </ViewPanel>
      <ScanPlot :scan="frame.scan" :directions />
      <TrajectoryPlot :trail :until-s="cursorS" />
    </div>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  flex: 1;
  grid-template: 2.1fr 1fr / minmax(0, 1fr) minmax(0, 1.08fr);
  gap: var(--gap);
}
.board > :first-child {
  grid-row: span 2;
}
.views {
  display: grid;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
  gap: var(--gap);
}
@media (width < 64rem) {
  .board {
    grid-template: minmax(32rem, auto) / minmax(0, 1fr);
  }
  .board > :first-child {
    grid-row: auto;
  }
}
@media (width < 40rem) {
  .board {
    grid-template-rows: minmax(min(32rem, 68dvh), auto);
  }
  .views {
    grid-auto-flow: row;
    grid-auto-rows: 14rem;
  }
}
</style>
