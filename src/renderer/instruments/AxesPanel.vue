<script setup lang="ts">
import { computed } from 'vue'
import { isSettled, statusesOf } from '../../shared/calibration/estimate.ts'
import type { MountEstimate, Verdict } from '../../shared/calibration/result.ts'
import type { Tolerances } from '../../shared/calibration/settings.ts'
import { sigmasShown } from '../../shared/explain/uncertainty.ts'
import type { HistoryPoint } from '../../shared/run.ts'
import EChart from '../components/EChart.vue'
import { clock } from '../display/format.ts'
import { palette } from '../display/palette.ts'
import { convergenceChart } from './convergenceChart.ts'
import ToleranceBars from './ToleranceBars.vue'

const SHORTEST_PLOT_S = 8
const LEAD_IN_S = 2

const props = defineProps<{
  estimate: MountEstimate
  verdict: Verdict
  tolerances: Tolerances
  history: readonly HistoryPoint[]
  cursorS?: number
  isWaiting?: boolean
}>()

const settled = computed(() => statusesOf(props.estimate).filter(isSettled).length)
const band = computed(() => `±${sigmasShown(props.estimate, props.tolerances)}σ`)
// However long the rig stood still at first, the plots begin just before the first estimate.
const startS = computed(() =>
  Math.max(0, (props.history.find(({ started }) => started)?.elapsedS ?? 0) - LEAD_IN_S),
)
const endS = computed(() => Math.max(startS.value + SHORTEST_PLOT_S, props.history.at(-1)?.elapsedS ?? 0))
// Centred on the history's last point, so that they are drawn only when it grows.
const option = computed(() => {
  const { history, tolerances, cursorS } = props
  const centre = (history.at(-1) ?? props).estimate
  return convergenceChart(
    { history, centre, tolerances, cursorS, startS: startS.value, endS: endS.value },
    palette.value,
  )
})
</script>

<template>
  <section class="panel axes" aria-label="The seven axes">
    <h2 v-if="verdict === 'fail'">No axis can be trusted</h2>
    <h2 v-else>
      <span class="figures count">{{ settled }} of 7</span> axes settled
    </h2>
    <p class="hint">Estimate {{ band }} over time</p>
    <ToleranceBars :estimate :verdict :tolerances :is-waiting />
    <EChart
      :option
      :label="`Each axis over time with its ${band} band, against its latest value. Dashed lines mark the tolerance.`"
    />
    <p class="hint key">{{ band }}. Past the tick is within tolerance.</p>
    <p class="hint key figures">
      <span>{{ clock(startS) }}</span
      ><span>- - tolerance</span><span>{{ clock(endS) }}</span>
    </p>
  </section>
</template>

<style scoped>
.axes {
  display: grid;
  grid-template: auto 1fr auto / minmax(16.5rem, 1.4fr) minmax(0, 1fr);
  gap: 0.25rem 1.125rem;
  padding-block: 0.75rem 0.625rem;
}
.axes > :is(h2, p) {
  align-self: baseline;
}
.count {
  font-size: 1.25rem;
}
.key {
  display: flex;
  justify-content: space-between;
  font-size: 0.75rem;
}
/* The bars are what is acted on; the plots beside them have no room. */
@media (width < 40rem) {
  .axes {
    grid-template-columns: minmax(0, 1fr);
  }
  .axes > :nth-child(even) {
    display: none;
  }
}
</style>
