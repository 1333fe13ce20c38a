<script setup lang="ts">
import type { GivenValues } from '../../shared/calibration/settings.ts'
import { MOUNT_FIELDS, MOUNT_KEYS } from '../display/quantities.ts'
import NumberField from './NumberField.vue'

defineProps<{ label: string; hint: string }>()
const model = defineModel<GivenValues>()
</script>

<template>
  <fieldset>
    <legend>
      {{ label }} <span class="hint">{{ hint }}</span>
    </legend>
    <div class="columns">
      <NumberField
        v-for="key in MOUNT_KEYS"
        :key
        v-bind="MOUNT_FIELDS[key]"
        :model-value="model?.[key]"
        @update:model-value="model = { ...model, [key]: $event }"
      />
    </div>
  </fieldset>
</template>

<style scoped>
.columns {
  --column: 5.5rem;
  gap: 0.5rem;
}
legend {
  font-size: inherit;
}
</style>
