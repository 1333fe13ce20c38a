<script setup lang="ts">
import { computed } from 'vue'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { OPINION_READING, opinionByAxis } from '../../shared/explain/uncertainty.ts'
import { amount, change, SHOWN_AXES } from '../display/quantities.ts'

const { result } = defineProps<{ result: CalibrationResult }>()
const rows = computed(() => {
  const opinions = opinionByAxis(result)
  return SHOWN_AXES.flatMap(({ index, label, unit }) => {
    const opinion = opinions[index]
    return opinion
      ? { label, difference: change(opinion.change, unit), sigma: amount(opinion.sigma, unit) }
      : []
  })
})
</script>

<template>
  <section v-if="rows.length > 0" class="panel stack" aria-label="A second opinion">
    <div>
      <h2>A second opinion</h2>
      <p class="hint">{{ OPINION_READING }}</p>
    </div>
    <table>
      <thead>
        <tr>
          <th>IMU axis</th>
          <th class="figures">Filter less result</th>
          <th class="figures">Its 1σ</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ label, difference, sigma } in rows" :key="label">
          <th scope="row">{{ label }}</th>
          <td class="figures">{{ difference }}</td>
          <td class="figures muted">{{ sigma }}</td>
        </tr>
      </tbody>
    </table>
  </section>
</template>

<style scoped>
table {
  font-size: 0.875rem;
}
</style>
