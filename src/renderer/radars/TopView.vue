<script setup lang="ts">
import { computed } from 'vue'
import { headingInWords, TOP_VIEW_SIZE, topView } from '../../shared/topView.ts'
import type { ShownRadar } from './shownRadars.ts'

const { radars } = defineProps<{ radars: readonly ShownRadar[] }>()
const chosen = defineModel<number>()
const shapes = computed(() => topView(radars.map(({ place }) => place)))
const words = computed(() =>
  radars
    .map(({ name, place }) => `${name} ${place ? headingInWords(place) : 'has no direction yet'}`)
    .join('; '),
)
</script>

<template>
  <svg :viewBox="`0 0 ${TOP_VIEW_SIZE} ${TOP_VIEW_SIZE}`" role="img" :aria-label="`From above: ${words}`">
    <rect class="body" v-bind="shapes.body" rx="14" />
    <path class="ahead" :d="`M${TOP_VIEW_SIZE / 2 - 11} ${shapes.body.y + 28}l11 -12l11 12`" />
    <rect class="imu" :x="shapes.imu.x - 6" :y="shapes.imu.y - 6" width="12" height="12" rx="2" />
    <g
      v-for="{ index, x, y, field, tag, isLocated } in shapes.radars"
      :key="index"
      :data-tone="radars[index]?.mark?.tone"
      :class="{ chosen: index === chosen, guessed: !isLocated }"
      @click="chosen = index"
    >
      <path :d="field" />
      <circle :cx="x" :cy="y" r="6" />
      <text v-bind="tag">{{ index + 1 }}</text>
    </g>
  </svg>
</template>

<style scoped>
.body {
  fill: var(--raised);
  stroke: var(--edge);
  stroke-width: 2;
}
.ahead {
  fill: none;
  stroke: var(--edge);
  stroke-linecap: round;
  stroke-linejoin: round;
  stroke-width: 3;
}
.imu {
  fill: var(--hardware);
}
g {
  fill: var(--ink);
  cursor: pointer;
}
g path {
  fill-opacity: 0.16;
  stroke: var(--ink);
  stroke-linejoin: round;
}
.chosen path {
  fill-opacity: 0.3;
  stroke-width: 3;
}
.guessed path {
  stroke-dasharray: 5 5;
}
text {
  fill: var(--text);
  font-size: 22px;
  font-weight: 680;
  dominant-baseline: central;
  text-anchor: middle;
}
</style>
