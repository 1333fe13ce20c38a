<script setup lang="ts">
import { computed } from 'vue'
import type { Calibration } from '../../main/engine/calibration/result.ts'
import EChart from '../components/EChart.vue'
import { guideLines, plotArea, tooltip, valueAxis } from '../display/charts.ts'
import { tidy } from '../display/format.ts'
import { palette } from '../display/palette.ts'

const { calibration } = defineProps<{ calibration: Calibration }>()

const charts = computed(() => {
  const { residuals, histogram, timing } = calibration.plots
  const colours = palette.value
  const frame = (xName: string, unit: string, digits: number) => ({
    grid: plotArea,
    tooltip: tooltip(colours, (value) => `${value.toFixed(digits)} ${unit}`),
    xAxis: {
      ...valueAxis(colours, xName),
      nameGap: 24,
      min: 'dataMin',
      max: 'dataMax',
      splitLine: { show: false },
      axisLabel: { ...valueAxis(colours).axisLabel, showMinLabel: false, showMaxLabel: false },
    },
    yAxis: valueAxis(colours),
    color: [colours.accent],
  })
  const curve = { type: 'line', showSymbol: false, lineStyle: { width: 1.5 } }
  const bins = histogram.counts.map((count, i) => [
    tidy(100 * (histogram.firstCentreMps + i * histogram.binWidthMps)),
    count,
  ])
  return [
    {
      title: 'Doppler residual (cm/s)',
      reading: 'It should stay level while the rig moves.',
      data: residuals,
      option: {
        ...frame('Time (s)', 'cm/s', 1),
        series: [{ ...curve, data: residuals.map(({ timeS, rmsMps }) => [timeS, 100 * rmsMps]) }],
      },
    },
    {
      title: 'Spread of the residuals (points)',
      reading: 'It should be one peak, centred on zero.',
      data: bins,
      option: {
        ...frame('Residual (cm/s)', 'points', 0),
        series: [{ type: 'bar', data: bins, barCategoryGap: '15%' }],
      },
    },
    {
      title: 'Misfit against time offset (cm/s)',
      reading: 'It should be one clear valley, at the dashed line.',
      data: timing,
      option: {
        ...frame('Time offset (ms)', 'cm/s', 1),
        series: [
          {
            ...curve,
            data: timing.map(({ offsetS, misfitMps }) => [1000 * offsetS, 100 * misfitMps]),
            markLine: guideLines(colours.text, [{ xAxis: 1000 * calibration.result.timeOffset.s }]),
          },
        ],
      },
    },
  ].filter(({ data }) => data.length > 0)
})
</script>

<template>
  <div v-if="charts.length > 0" class="columns">
    <section v-for="{ title, reading, option } in charts" :key="title" class="panel">
      <h2>{{ title }}</h2>
      <p class="hint">{{ reading }}</p>
      <EChart class="plot" :option :label="title" />
    </section>
  </div>
</template>

<style scoped>
.plot {
  height: 11rem;
  margin-top: 0.5rem;
}
</style>
