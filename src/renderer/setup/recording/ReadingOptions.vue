<script setup lang="ts">
import {
  ANGLE_UNITS,
  DECIMAL_MARKS,
  STAMP_CHOICES,
  TIME_UNITS,
  type RecordingRequest,
} from '../../../shared/RecordingRequest.ts'
import FileField from '../../components/FileField.vue'
import NumberField from '../../components/NumberField.vue'
import SelectField from '../../components/SelectField.vue'
import TextField from '../../components/TextField.vue'
import { plainChoices } from '../../display/labels.ts'

/** It edits the request in place. Messages name these by the labels in `windowWords.ts`. */
const request = defineModel<RecordingRequest>({ required: true })
const none = 'Automatic'
</script>

<template>
  <details class="panel">
    <summary>Reading options <span class="hint">only if a message asks for one</span></summary>
    <div class="columns">
      <SelectField
        v-model="request.imuTimeUnit"
        label="IMU time unit"
        :none
        :choices="plainChoices(TIME_UNITS)"
      />
      <SelectField
        v-model="request.radarTimeUnit"
        label="Radar time unit"
        :none
        :choices="plainChoices(TIME_UNITS)"
      />
      <NumberField
        v-model="request.imuRateHz"
        label="IMU rate, if time is a counter"
        unit="Hz"
        :min="0.001"
      />
      <NumberField
        v-model="request.radarRateHz"
        label="Radar rate, if time is a counter"
        unit="Hz"
        :min="0.001"
      />
      <SelectField
        v-model="request.angleUnit"
        label="Angle unit"
        :none
        :choices="plainChoices(ANGLE_UNITS)"
      />
      <SelectField
        v-model="request.decimal"
        label="Decimal mark"
        :none
        :choices="plainChoices(DECIMAL_MARKS)"
      />
      <SelectField
        v-model="request.stamps"
        label="Stamps of ROS messages"
        :none
        :choices="plainChoices(STAMP_CHOICES)"
      />
      <TextField
        :model-value="request.triggerTopic"
        label="Trigger topic"
        @update:model-value="request.triggerTopic = $event || undefined"
      />
    </div>
    <div class="fields">
      <FileField v-model="request.imuFile" label="IMU file" />
      <FileField v-model="request.radarFile" label="Radar file" />
      <FileField v-model="request.radarConfig" label="Configuration of a TI capture (.cfg)" />
      <FileField v-model="request.messageDefinition" label="Message definition (.msg)" />
    </div>
  </details>
</template>

<style scoped>
.columns {
  --column: 13rem;
  margin-bottom: var(--gap);
}
</style>
