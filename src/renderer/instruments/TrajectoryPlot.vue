<script setup lang="ts">
import { computed } from 'vue'
import { tidy } from '../display/format.ts'
import { roundSize, type TrailPoint } from '../display/trail.ts'
import ViewPanel from './ViewPanel.vue'

const [WIDTH, HEIGHT] = [170, 112]
const SMALLEST_SPAN_M = 0.5
const RECENT_S = 4

/** With `untilS`, the path ends there but keeps the scale of the whole. */
const { trail, untilS = Infinity } = defineProps<{ trail: readonly TrailPoint[]; untilS?: number }>()

const plot = computed(() => {
  const extent = (axis: 0 | 1) => {
    const values = trail.map(({ positionM }) => positionM[axis])
    const [low, high] = [Math.min(...values), Math.max(...values)]
    return { middle: (low + high) / 2, span: Math.max(SMALLEST_SPAN_M, high - low) }
  }
  const [across, along] = [extent(0), extent(1)]
  const scale = Math.min(WIDTH / across.span, HEIGHT / along.span)
  const pathOf = (points: readonly TrailPoint[]) =>
    points
      .map(
        ({ positionM: [x, y] }, i) =>
          `${i ? 'L' : 'M'}${(scale * (x - across.middle)).toFixed(1)} ${(scale * (along.middle - y)).toFixed(1)}`,
      )
      .join('')
  const past = trail.filter(({ elapsedS }) => elapsedS <= untilS)
  const last = past.at(-1)
  if (!last) return null
  const rulerM = roundSize(WIDTH / scale / 8)
  return {
    whole: pathOf(past),
    recent: pathOf(past.filter(({ elapsedS }) => elapsedS > last.elapsedS - RECENT_S)),
    head: pathOf([last, last]),
    ruler: `M-90 59v4h${rulerM * scale}v-4`,
    rulerM: tidy(rulerM),
  }
})
</script>

<template>
  <ViewPanel title="Trajectory" :waiting="plot ? undefined : 'Appears with the first estimate'">
    <svg viewBox="-92 -62 184 127" role="img" aria-label="The rig's path, seen from above">
      <path class="whole" :d="plot?.whole" />
      <path class="recent" :d="plot?.recent" />
      <path class="head" :d="plot?.head" />
      <path class="ruler" :d="plot?.ruler" />
    </svg>
    <template #key>
      <span>{{ plot?.rulerM }} m</span><span>from above</span>
    </template>
  </ViewPanel>
</template>

<style scoped>
path {
  fill: none;
  stroke: var(--accent);
  stroke-linecap: round;
  stroke-linejoin: round;
}
.whole {
  stroke: var(--edge);
}
.recent {
  stroke-width: 2;
}
.head {
  stroke-width: 8;
}
.ruler {
  stroke: var(--muted);
}
</style>
