<script setup lang="ts">
import { computed } from 'vue'
import type { Calibration } from '../../shared/calibration/result.ts'
import { partPlots, PARTS_READING, PARTS_TITLE } from '../../shared/explain/plots.ts'
import EChart from '../components/EChart.vue'
import { sentence } from '../display/format.ts'
import { palette } from '../display/palette.ts'
import { plotOption } from '../display/plotOption.ts'
import { MILLISECONDS, SHOWN_AXES } from '../display/quantities.ts'

const { calibration } = defineProps<{ calibration: Calibration }>()

function unitOf(axis: number) {
  const { symbol, perSi } = SHOWN_AXES[axis]?.unit ?? MILLISECONDS
  return { name: symbol, perSi }
}

const charts = computed(() =>
  partPlots(calibration.result, calibration.plots, unitOf).map((plot) => ({
    title: sentence(plot.title),
    option: plotOption(plot, palette.value),
  })),
)
</script>

<template>
  <section v-if="charts.length > 0" class="panel stack" :aria-label="PARTS_TITLE">
    <div>
      <h2>{{ PARTS_TITLE }}</h2>
      <p class="hint">{{ PARTS_READING }}</p>
    </div>
    <div class="plots">
      <div v-for="{ title, option } in charts" :key="title">
        <h3>{{ title }}</h3>
        <EChart class="plot" :option :label="`${title} in each part of the run`" />
      </div>
    </div>
  </section>
</template>

<style scoped>
.plots {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(max(15rem, 30%), 1fr));
  gap: var(--gap);
}
h3 {
  font-size: 0.875rem;
}
.plot {
  height: 9.5rem;
}
</style>
