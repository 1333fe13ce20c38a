<script setup lang="ts">
import { computed } from 'vue'
import { acceptanceByAxis, type Acceptance } from '../../shared/acceptance.ts'
import StatusMark from '../components/StatusMark.vue'
import { ACCEPTANCE_MARKS } from '../display/marks.ts'
import { change, limit, SHOWN_AXES } from '../display/quantities.ts'

const { acceptance } = defineProps<{ acceptance: Acceptance }>()
const mark = computed(() => ACCEPTANCE_MARKS[acceptance.outcome])
const axes = computed(() => {
  const all = acceptanceByAxis(acceptance)
  return SHOWN_AXES.flatMap(({ index, label, unit }) => {
    const { difference = null, limit: most = null, within = null } = all[index] ?? {}
    if (most === null) return []
    const judged = within !== null && ACCEPTANCE_MARKS[within ? 'within' : 'outside']
    return {
      label,
      difference: difference === null ? '–' : change(difference, unit),
      limit: limit(most, unit),
      mark: judged && { ...judged, label: within ? 'Within' : 'Outside' },
    }
  })
})
</script>

<template>
  <section class="panel stack" :data-tone="mark.tone" aria-label="Against the drawing">
    <div>
      <h2 class="row inked"><component :is="mark.icon" />{{ mark.label }}</h2>
      <p>{{ acceptance.message }}</p>
    </div>
    <dl class="columns">
      <div v-for="axis in axes" :key="axis.label">
        <dt class="hint">{{ axis.label }}</dt>
        <dd>
          <b class="figures">{{ axis.difference }}</b> <span class="hint figures">of {{ axis.limit }}</span>
          <div v-if="axis.mark"><StatusMark :mark="axis.mark" /></div>
        </dd>
      </div>
    </dl>
  </section>
</template>

<style scoped>
section.panel {
  border-color: var(--ink);
}
h2 {
  font-size: var(--large);
}
.columns {
  --column: 8rem;
}
</style>
