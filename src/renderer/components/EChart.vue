<script setup lang="ts">
import { BarChart, CustomChart, LineChart } from 'echarts/charts'
import { GridComponent, MarkLineComponent, TooltipComponent } from 'echarts/components'
import { init, use, type ECharts, type EChartsCoreOption } from 'echarts/core'
import { CanvasRenderer } from 'echarts/renderers'
import { onBeforeUnmount, useTemplateRef, watch, watchPostEffect } from 'vue'
import { useSize } from '../composables/useSize.ts'
import { palette } from '../display/palette.ts'

use([BarChart, CustomChart, LineChart, GridComponent, MarkLineComponent, TooltipComponent, CanvasRenderer])

/** `label` says in words what the chart shows. It fills the space that its parent gives it. */
const { option } = defineProps<{ option: EChartsCoreOption; label: string }>()
const host = useTemplateRef<HTMLElement>('host')
const size = useSize(host)
let chart: ECharts | undefined

watch(size, () => chart?.resize())
watchPostEffect(() => {
  if (!host.value || size.width === 0 || size.height === 0) return
  chart ??= init(host.value)
  chart.setOption({ animation: false, textStyle: { fontFamily: palette.value.font }, ...option })
})
onBeforeUnmount(() => chart?.dispose())
</script>

<template>
  <div class="chart" role="img" :aria-label="label"><div ref="host" /></div>
</template>

<style scoped>
.chart {
  position: relative;
}
.chart > div {
  position: absolute !important;
  inset: 0;
  overflow: hidden;
}
</style>
