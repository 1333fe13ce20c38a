<script setup lang="ts">
import { computed } from 'vue'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { VEHICLE_READING, vehicleInWords } from '../../shared/explain/vehicle.ts'
import StatusMark from '../components/StatusMark.vue'
import { withTrueMinus } from '../display/format.ts'
import { axisMark } from '../display/marks.ts'

const { result } = defineProps<{ result: CalibrationResult }>()
const words = computed(() => vehicleInWords(result))
</script>

<template>
  <section v-if="words" class="panel stack" aria-label="On the vehicle">
    <div>
      <h2 class="caption">On the vehicle</h2>
      <p class="headline" :class="{ muted: words.radar.yaw.status !== 'converged' }">{{ words.headline }}</p>
      <p>{{ words.details.join(' ') }}</p>
    </div>
    <div class="columns">
      <table v-for="sensor in ['Radar', 'IMU']" :key="sensor">
        <thead>
          <tr>
            <th>{{ sensor }}</th>
            <th class="figures">Value</th>
            <th class="figures">1σ</th>
            <th class="figures">Status</th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="{ name, value, sigma, status } in words.rows.filter((row) => row.sensor === sensor)"
            :key="name"
          >
            <th scope="row">{{ name }}</th>
            <td class="figures">
              <b v-if="value">{{ withTrueMinus(value) }}</b>
            </td>
            <td class="figures muted">{{ sigma }}</td>
            <td class="figures"><StatusMark :mark="axisMark(status, result.verdict)" /></td>
          </tr>
        </tbody>
      </table>
    </div>
    <p class="hint">{{ VEHICLE_READING }}</p>
  </section>
</template>

<style scoped>
.headline {
  margin-block: 0.125rem 0.25rem;
  font-size: var(--title);
  font-weight: 650;
  line-height: 1.2;
}
.columns {
  column-gap: 2.5rem;
}
table {
  font-size: 0.875rem;
}
th,
td {
  padding: 0.3125rem 0.25rem;
}
</style>
