<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { rigAxes } from '../../shared/calibration/describe.ts'
import type { Directions } from '../../shared/calibration/result.ts'
import { counted } from '../../shared/figures.ts'
import { quantile } from '../../shared/math/statistics.ts'
import type { ScanView } from '../../shared/run.ts'
import { roundSize } from '../display/trail.ts'
import ViewPanel from './ViewPanel.vue'

const RADIUS = 100

/** Seen from above, with the way the radar looks up the page. */
const { scan, directions } = defineProps<{ scan: ScanView | null; directions: Directions }>()

// It shrinks only when far too large, so that the scale holds still from scan to scan.
const reachM = ref(1)
watch(
  () => scan,
  () => {
    const neededM = quantile(scan?.points.map(([x, y, z]) => Math.hypot(x, y, z)) ?? [], 0.7)
    if (neededM > reachM.value || (neededM > 1 && neededM < reachM.value / 2))
      reachM.value = roundSize(neededM)
  },
  { immediate: true },
)

const marks = computed(() => {
  const [aheadX, aheadY, aheadZ] = rigAxes(directions).front
  const scale = RADIUS / reachM.value
  const drawn = (fits: number, glyph: string) => {
    const points = scan?.points.filter((point) => point[4] === fits) ?? []
    const path = points.map(([x, y, z]) => {
      const [ahead, right] = [x * aheadX + y * aheadY + z * aheadZ, x * (aheadY + aheadZ) - y * aheadX]
      return `M${(scale * right).toFixed(1)} ${(-scale * ahead).toFixed(1)}${glyph}`
    })
    return {
      path: path.join(''),
      count: Math.round((points.length * (scan?.total ?? 0)) / (scan?.points.length || 1)),
    }
  }
  return { inliers: drawn(1, 'h0'), outliers: drawn(0, 'm-3-3l6 6m0-6l-6 6') }
})
</script>

<template>
  <ViewPanel title="Scan" :waiting="scan ? undefined : 'No scan yet'">
    <svg viewBox="-92 -112 184 124" role="img" aria-label="The radar's latest scan, seen from above">
      <path class="rings" d="M0 0L-86.6-50A100 100 0 0 1 86.6-50ZM-43.3-25A50 50 0 0 1 43.3-25M0 0V-100" />
      <text x="90" y="-92">{{ reachM }} m</text>
      <path class="inliers" :d="marks.inliers.path" />
      <path class="outliers" :d="marks.outliers.path" />
      <rect x="-7" y="-1" width="14" height="5" rx="1" />
    </svg>
    <template #key>
      <span><b data-tone="accent" class="inked">●</b> {{ marks.inliers.count }} static</span>
      <span><b data-tone="caution" class="inked">×</b> {{ counted(marks.outliers.count, 'outlier') }}</span>
    </template>
  </ViewPanel>
</template>

<style scoped>
path {
  fill: none;
  stroke-linecap: round;
}
.rings {
  fill: var(--raised);
  stroke: var(--line);
}
.inliers {
  stroke: var(--accent);
  stroke-width: 4.5;
}
.outliers {
  stroke: var(--caution);
  stroke-width: 1.8;
}
rect {
  fill: var(--radar);
}
text {
  fill: var(--muted);
  font-size: 12px;
  text-anchor: end;
}
</style>
