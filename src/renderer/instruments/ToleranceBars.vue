<script setup lang="ts">
import { CircleEllipsis } from '@lucide/vue'
import { computed } from 'vue'
import { sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import type { MountEstimate, Verdict } from '../../shared/calibration/result.ts'
import { toleranceByAxis, type Tolerances } from '../../shared/calibration/settings.ts'
import { sigmasShown } from '../../shared/explain/uncertainty.ts'
import { clamp } from '../../shared/math/statistics.ts'
import StatusMark from '../components/StatusMark.vue'
import { axisMark, type Mark } from '../display/marks.ts'
import { limit, margin, SHOWN_AXES } from '../display/quantities.ts'

/** The bar is logarithmic: empty at 30 times the tolerance, and at the tick when just within it. */
const [TICK, EMPTY_AT] = [0.75, 30]

const WAITING: Mark = { label: 'No estimate yet', icon: CircleEllipsis, tone: 'neutral' }

const props = defineProps<{
  estimate: MountEstimate
  verdict: Verdict
  tolerances: Tolerances
  isWaiting?: boolean
}>()

const rows = computed(() => {
  const [sigmas, statuses] = [sigmasOf(props.estimate), statusesOf(props.estimate)]
  const tolerances = toleranceByAxis(props.tolerances)
  const count = sigmasShown(props.estimate, props.tolerances)
  return SHOWN_AXES.map(({ index, label, unit }) => {
    const [sigma = 0, status = 'unobservable', tolerance = 1] = [
      sigmas[index],
      statuses[index],
      tolerances[index],
    ]
    const reach = TICK * (1 - Math.log((count * sigma) / tolerance) / Math.log(EMPTY_AT))
    const fill = {
      given: 1,
      unobservable: 0,
      weak: clamp(reach, 0.02, TICK - 0.02),
      converged: clamp(reach, TICK, 1),
    }[status]
    const figure = status === 'weak' || status === 'converged' ? margin(sigma, unit, count) : ''
    const mark = props.isWaiting && status === 'unobservable' ? WAITING : axisMark(status, props.verdict)
    const needs = limit(tolerance, unit)
    return {
      label,
      fill,
      figure,
      mark,
      against: figure
        ? `${count * sigma > tolerance ? '>' : '<'} ${needs.slice(1)}`
        : status === 'given'
          ? 'held fixed'
          : `needs ${needs}`,
    }
  })
})
</script>

<template>
  <ul class="bars" aria-label="Each axis against its tolerance">
    <li v-for="{ label, fill, figure, against, mark } in rows" :key="label" :data-tone="mark.tone">
      <span class="name">{{ label }}</span>
      <StatusMark :mark />
      <div class="track" aria-hidden="true">
        <div class="fill" :style="{ scale: `${fill} 1` }" />
        <div class="tick" :style="{ left: `${100 * TICK}%` }" />
      </div>
      <span class="figures"
        ><b>{{ figure }}</b> <span class="muted">{{ against }}</span></span
      >
    </li>
  </ul>
</template>

<style scoped>
.bars {
  display: grid;
  grid-auto-rows: minmax(2.5rem, 1fr);
}
li {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 8.25rem;
  gap: 0.0625rem 0.5rem;
  align-content: center;
  align-items: center;
  line-height: 1.2;
}
li > :nth-child(even) {
  justify-self: end;
  font-size: var(--small);
}
.name {
  font-size: 0.875rem;
  font-weight: 600;
  white-space: nowrap;
}
.track {
  position: relative;
  height: 0.625rem;
  border-radius: 2px;
  background: var(--line);
}
.fill {
  height: 100%;
  border-radius: 2px;
  background: var(--ink);
  transform-origin: left;
  transition: scale 0.25s;
}
/* The amber of text is too near the green to tell apart from afar. */
[data-tone='caution'] .fill {
  background: var(--signal);
}
.tick {
  position: absolute;
  inset-block: -0.1875rem;
  width: 4px;
  border-inline: 1px solid var(--panel);
  background: var(--text);
}
</style>
