<script setup lang="ts">
import { computed } from 'vue'
import type { Turns } from '../../shared/axes.ts'
import SelectField from '../components/SelectField.vue'

const CHOICES = [
  { label: 'Take the file as it stands', value: { turnRadar: false, turnImu: false } },
  { label: "Turn it to a TI radar's own axes", value: { turnRadar: true, turnImu: false } },
  { label: "Turn it to an autopilot's own axes", value: { turnRadar: false, turnImu: true } },
  { label: 'Turn it to both', value: { turnRadar: true, turnImu: true } },
]

/** It edits the choice in place. The run's source decides unless the user does. */
const file = defineModel<Partial<Turns>>({ required: true })
const turns = computed({
  get: () =>
    CHOICES.find(
      ({ value }) => value.turnRadar === file.value.turnRadar && value.turnImu === file.value.turnImu,
    )?.value,
  set: (value) => Object.assign(file.value, { turnRadar: value?.turnRadar, turnImu: value?.turnImu }),
})
</script>

<template>
  <SelectField
    v-model="turns"
    label="Axes of a file for ROS"
    :choices="CHOICES"
    none="Automatic"
    hint="A TI radar's serial port and MAVLink have other axes than their ROS drivers publish."
  />
</template>
