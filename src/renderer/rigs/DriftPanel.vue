<script setup lang="ts">
import { computed } from 'vue'
import { LEVER_ARM, ROTATION, TIME_OFFSET } from '../../shared/calibration/axes.ts'
import { statusesOf } from '../../shared/calibration/estimate.ts'
import { SIGMAS_TO_CONVERGE, type Tolerances } from '../../shared/calibration/settings.ts'
import type { DriftSeries } from '../../shared/session.ts'
import EChart from '../components/EChart.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import { dateTime } from '../display/format.ts'
import { palette } from '../display/palette.ts'
import ChangeTable from '../result/ChangeTable.vue'
import { driftChart } from './driftChart.ts'

const GROUPS = { 'Rotation (°)': ROTATION, 'Lever arm (cm)': LEVER_ARM, 'Time offset (ms)': TIME_OFFSET }

const { series, tolerances } = defineProps<{ series: DriftSeries; tolerances: Tolerances }>()
const charts = computed(() =>
  Object.entries(GROUPS).map(([title, axes]) => ({
    title,
    option: driftChart(series, axes, tolerances, palette.value),
  })),
)
const rows = computed(() =>
  series.points.toReversed().map(({ session, estimate, change }) => ({
    label: `${dateTime(session.recordedAt)}${session.verdict === 'pass' ? '' : ' (incomplete)'}`,
    link: `#/sessions/${session.id}`,
    change,
    statuses: statusesOf(estimate),
  })),
)
</script>

<template>
  <section class="panel stack">
    <div class="row">
      <h3 class="truncate">Drift{{ series.chosenRadar ? ` of ${series.chosenRadar}` : '' }}</h3>
      <SimulatedMark v-if="series.simulated" />
    </div>
    <div class="columns">
      <div v-for="{ title, option } in charts" :key="title">
        <h4 class="hint">{{ title }}</h4>
        <EChart
          class="plot"
          :option
          :label="`${title} from result to result; the table below has the figures`"
        />
      </div>
    </div>
    <p class="hint">
      <b class="x">● x</b> <b class="y">■ y</b> <b class="z">▲ z</b> Change since the first result that
      passed, with ±{{ SIGMAS_TO_CONVERGE }}σ. Dashed: tolerance. Hollow: did not pass.
    </p>
    <ChangeTable class="table" heading="Result" :rows />
  </section>
</template>

<style scoped>
.columns {
  --column: 14rem;
}
.plot {
  height: 11rem;
}
b {
  margin-right: 0.5rem;
}
.x {
  color: var(--axis-x);
}
.y {
  color: var(--axis-y);
}
.z {
  color: var(--axis-z);
}
.table {
  font-size: 0.875rem;
}
</style>
