<script setup lang="ts">
import { computed } from 'vue'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { flawRows, flawsReading } from '../../shared/explain/flaws.ts'
import { withTrueMinus } from '../display/format.ts'

const { result } = defineProps<{ result: CalibrationResult }>()
const bySensor = computed(() => Map.groupBy(flawRows(result), ({ sensor }) => sensor))
</script>

<template>
  <section v-if="bySensor.size > 0" class="panel stack" aria-label="The sensors' flaws">
    <div>
      <h2>The sensors' flaws</h2>
      <p class="hint">{{ flawsReading(result) }}</p>
    </div>
    <div class="columns">
      <table v-for="[sensor, rows] in bySensor" :key="sensor">
        <thead>
          <tr>
            <th>{{ sensor }}</th>
            <th class="figures">Value</th>
            <th class="figures">1σ</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ name, value, sigma, meaning } in rows" :key="name" :class="{ muted: !meaning }">
            <th scope="row">
              <component :is="meaning ? 'b' : 'span'">{{ name }}</component>
              <p v-if="meaning">{{ meaning }}</p>
            </th>
            <td class="figures">
              <component :is="meaning ? 'b' : 'span'">{{ withTrueMinus(value) }}</component>
            </td>
            <td class="figures muted">{{ sigma }}</td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
.columns {
  column-gap: 2.5rem;
  align-items: start;
}
table {
  font-size: 0.875rem;
}
th,
td {
  padding-block: 0.3125rem;
  vertical-align: top;
}
</style>
