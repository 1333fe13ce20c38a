<script setup lang="ts">
import { computed } from 'vue'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { BUDGET_READING, budgetByAxis, sharesInWords } from '../../shared/explain/uncertainty.ts'
import { SHOWN_AXES } from '../display/quantities.ts'

const { result } = defineProps<{ result: CalibrationResult }>()
const rows = computed(() => {
  const budget = budgetByAxis(result)
  return SHOWN_AXES.map(({ index, label }) => ({ label, shares: budget[index] ?? [] })).filter(
    ({ shares }) => shares.length > 0,
  )
})
</script>

<template>
  <section v-if="rows.length > 0" class="panel stack" aria-label="What the uncertainty comes from">
    <div>
      <h2>What the uncertainty comes from</h2>
      <p class="hint">{{ BUDGET_READING }}</p>
    </div>
    <dl>
      <template v-for="{ label, shares } in rows" :key="label">
        <dt>{{ label }}</dt>
        <dd>
          <div class="bar" aria-hidden="true">
            <span
              v-for="{ cause, share } in shares"
              :key="cause"
              :data-cause="cause"
              :style="{ width: `${100 * share}%` }"
            />
          </div>
          <p class="hint causes">
            <span v-for="share in shares" :key="share.cause" :data-cause="share.cause">{{
              sharesInWords([share])
            }}</span>
          </p>
        </dd>
      </template>
    </dl>
  </section>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: max-content minmax(0, 1fr);
  gap: 0.5rem 1rem;
  font-size: 0.875rem;
}
.bar {
  display: flex;
  gap: 2px;
  height: 0.5rem;
  margin-block: 0.375rem 0.125rem;
}
.bar > span,
.causes > span::before {
  border-radius: 2px;
  background: var(--cause, var(--bad));
}
.causes {
  display: flex;
  flex-wrap: wrap;
  column-gap: 0.75rem;
}
.causes > span::before {
  display: inline-block;
  width: 0.5rem;
  height: 0.5rem;
  margin-right: 0.25rem;
  content: '';
}
[data-cause='noise'] {
  --cause: var(--accent);
}
[data-cause='lasting-errors'] {
  --cause: var(--simulated);
}
[data-cause='radar-flaws'] {
  --cause: var(--radar);
}
[data-cause='imu-flaws'] {
  --cause: var(--hardware);
}
[data-cause='prior'],
[data-cause='given'] {
  --cause: var(--figure);
}
</style>
