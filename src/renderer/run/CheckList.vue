<script setup lang="ts">
import { computed } from 'vue'
import type { Inspection } from '../../shared/calibration/Inspection.ts'
import { counted } from '../../shared/figures.ts'
import FindingList from '../components/FindingList.vue'
import StatusMark from '../components/StatusMark.vue'
import { SEVERITY_MARKS } from '../display/marks.ts'

const { inspection } = defineProps<{ inspection: Inspection; advice: string }>()

/** Each remedy once, whether it came with a check or as a finding of its own. */
const findings = computed(() => {
  const ofChecks = inspection.checks.flatMap(({ id, status, remedy }) =>
    remedy && status !== 'ok' ? [{ code: id, severity: status, message: remedy }] : [],
  )
  return [
    ...new Map([...ofChecks, ...inspection.findings].map((finding) => [finding.message, finding])).values(),
  ]
})
const summary = computed(() => {
  const count = (level: string) => findings.value.filter(({ severity }) => severity === level).length
  if (count('error') > 0)
    return { ...SEVERITY_MARKS.error, label: `${counted(count('error'), 'problem')} to put right first` }
  if (count('warning') > 0)
    return { ...SEVERITY_MARKS.warning, label: `Usable, with ${counted(count('warning'), 'warning')}` }
  return { ...SEVERITY_MARKS.ok, label: 'Both sensors look good' }
})
</script>

<template>
  <section class="panel row summary" :data-tone="summary.tone">
    <component :is="summary.icon" class="inked" />
    <div class="grow">
      <h2 class="title" aria-live="polite">{{ summary.label }}</h2>
      <p class="muted">
        {{ summary.tone === 'bad' ? 'As it stands, the calibration is unlikely to pass.' : advice }}
      </p>
    </div>
  </section>
  <FindingList :findings="findings.filter(({ severity }) => severity !== 'info')" />
  <div class="board">
    <ul class="columns checks" aria-label="Checks">
      <li v-for="{ id, label, value, status } in inspection.checks" :key="id" class="panel">
        <span class="muted">{{ label }}</span>
        <StatusMark :mark="SEVERITY_MARKS[status]" />
        <b class="value">{{ value }}</b>
      </li>
    </ul>
    <slot />
  </div>
  <FindingList :findings="findings.filter(({ severity }) => severity === 'info')" label="Notes" />
</template>

<style scoped>
.summary {
  gap: 1rem;
}
.summary > svg {
  font-size: 2.25rem;
}
.board {
  display: grid;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
  grid-template-columns: minmax(0, 2.3fr);
  gap: var(--gap);
}
.checks {
  --column: max(12rem, 28%);
}
li.panel {
  display: grid;
  grid-template-columns: 1fr auto;
  padding-block: 0.75rem;
}
.value {
  grid-column: span 2;
  font-size: 1.375rem;
  font-variant-numeric: tabular-nums;
}
</style>
