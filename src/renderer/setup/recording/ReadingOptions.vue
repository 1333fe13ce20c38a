<script setup lang="ts">
import {
  ANGLE_UNITS,
  DECIMAL_MARKS,
  STAMP_CHOICES,
  TIME_UNITS,
  type RecordingRequest,
} from '../../../main/sources/RecordingRequest.ts'
import FileField from '../../components/FileField.vue'
import NumberField from '../../components/NumberField.vue'
import SelectField from '../../components/SelectField.vue'
import TextField from '../../components/TextField.vue'
import { plainChoices } from '../../display/labels.ts'

/** It edits the request in place. Each hint is the flag by which messages name the option. */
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
        hint="--imu-time-unit"
        :none
        :choices="plainChoices(TIME_UNITS)"
      />
      <SelectField
        v-model="request.radarTimeUnit"
        label="Radar time unit"
        hint="--radar-time-unit"
        :none
        :choices="plainChoices(TIME_UNITS)"
      />
      <NumberField
        v-model="request.imuRateHz"
        label="IMU rate, if time is a counter"
        hint="--imu-rate"
        unit="Hz"
        :min="0.001"
      />
      <NumberField
        v-model="request.radarRateHz"
        label="Radar rate, if time is a counter"
        hint="--radar-rate"
        unit="Hz"
        :min="0.001"
      />
      <SelectField
        v-model="request.angleUnit"
        label="Angle unit"
        hint="--angle-unit"
        :none
        :choices="plainChoices(ANGLE_UNITS)"
      />
      <SelectField
        v-model="request.decimal"
        label="Decimal mark"
        hint="--decimal"
        :none
        :choices="plainChoices(DECIMAL_MARKS)"
      />
      <SelectField
        v-model="request.stamps"
        label="Stamps of ROS messages"
        hint="--stamps"
        :none
        :choices="plainChoices(STAMP_CHOICES)"
      />
      <TextField
        :model-value="request.triggerTopic"
        label="Trigger topic"
        hint="--trigger-topic"
        @update:model-value="request.triggerTopic = $event || undefined"
      />
    </div>
    <div class="fields">
      <FileField v-model="request.imuFile" label="IMU file" hint="--imu" />
      <FileField v-model="request.radarFile" label="Radar file" hint="--radar" />
      <FileField
        v-model="request.radarConfig"
        label="Configuration of a TI capture (.cfg)"
        hint="--radar-config"
      />
      <FileField
        v-model="request.messageDefinition"
        label="Radar message definition (.msg)"
        hint="--message-definition"
      />
    </div>
  </details>
</template>

<style scoped>
.columns {
  --column: 13rem;
  margin-bottom: var(--gap);
}
</style>
