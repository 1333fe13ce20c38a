<script setup lang="ts">
import type { FileChoice } from '../../shared/contract.ts'
import TextField from './TextField.vue'

/** It edits the choice in place. */
const file = defineModel<FileChoice>({ required: true })
const FIELDS = { radar: 'Radar in the file', imu: 'IMU in the file' } as const
</script>

<template>
  <div class="fields">
    <TextField
      v-for="(label, key) in FIELDS"
      :key
      :model-value="file[key]"
      :label
      hint="Its name or link, if there are several"
      @update:model-value="file[key] = $event || undefined"
    />
  </div>
</template>
