<script setup lang="ts">
import { computed } from 'vue'
import type { Calibration } from '../../shared/calibration/result.ts'
import { residualPlots } from '../../shared/explain/plots.ts'
import EChart from '../components/EChart.vue'
import { palette } from '../display/palette.ts'
import { plotOption } from '../display/plotOption.ts'

const { calibration } = defineProps<{ calibration: Calibration }>()

const charts = computed(() =>
  residualPlots(calibration.result, calibration.plots).map((plot) => ({
    ...plot,
    option: plotOption(plot, palette.value),
  })),
)
</script>

<template>
  <div v-if="charts.length > 0" class="columns">
    <section v-for="{ title, caption, option } in charts" :key="title" class="panel">
      <h2>{{ title }}</h2>
      <p class="hint">{{ caption }}</p>
      <EChart class="plot" :option :label="title" />
    </section>
  </div>
</template>

<style scoped>
.columns {
  --column: max(20rem, 40%);
}
.plot {
  height: 11rem;
  margin-top: 0.5rem;
}
</style>
