<script setup lang="ts">
import { computed } from 'vue'
import {
  IMU_ROLES,
  RADAR_ROLES,
  type Candidate,
  type FieldMapping,
  type ImuRole,
  type RadarRole,
  type Sensor,
} from '../../../shared/RecordingRequest.ts'
import SelectField from '../../components/SelectField.vue'

const ROLE_LABELS: Record<RadarRole | ImuRole, string> = {
  t: 'Time',
  frame: 'Frame number',
  x: 'x',
  y: 'y',
  z: 'z',
  range: 'Range',
  azimuth: 'Azimuth',
  elevation: 'Elevation',
  doppler: 'Doppler',
  snr: 'Strength',
  wx: 'Gyro x',
  wy: 'Gyro y',
  wz: 'Gyro z',
  ax: 'Acceleration x',
  ay: 'Acceleration y',
  az: 'Acceleration z',
}

const { sensor, candidate } = defineProps<{
  sensor: Sensor
  candidate: Pick<Candidate, 'fields' | 'mapping'>
}>()
const model = defineModel<FieldMapping<string>>()

// A column without a name of its own goes by its number.
const choices = computed(() =>
  candidate.fields.map((name, i, all) =>
    name && all.indexOf(name) === all.lastIndexOf(name)
      ? { value: name, label: name }
      : { value: String(i + 1), label: `Column ${i + 1} ${name}` },
  ),
)

function assign(role: string, field?: string): void {
  const entries = Object.entries({ ...model.value, [role]: field }).filter(([, name]) => name !== undefined)
  model.value = entries.length > 0 ? Object.fromEntries(entries) : undefined
}
</script>

<template>
  <div class="stack">
    <p class="hint">
      <template v-if="sensor === 'radar'"
        >It needs Doppler, and either x, y, z or range, azimuth, elevation.
      </template>
      The mapping is remembered with the rig.
    </p>
    <div class="columns">
      <SelectField
        v-for="role in sensor === 'radar' ? new Set(['doppler', ...RADAR_ROLES] as const) : IMU_ROLES"
        :key="role"
        :label="ROLE_LABELS[role]"
        :choices
        :none="candidate.mapping[role] && !model?.[role] ? `${candidate.mapping[role]} (found)` : 'Automatic'"
        :model-value="model?.[role]"
        @update:model-value="assign(role, $event)"
      />
    </div>
  </div>
</template>

<style scoped>
.columns {
  --column: 8rem;
  gap: 0.5rem;
}
</style>
