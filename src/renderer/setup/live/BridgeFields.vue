<script setup lang="ts">
import { Search } from '@lucide/vue'
import { computed } from 'vue'
import {
  ANGLE_UNITS,
  STAMP_CHOICES,
  type RecordingSurvey,
  type Sensor,
} from '../../../shared/RecordingRequest.ts'
import CallOut from '../../components/CallOut.vue'
import SelectField from '../../components/SelectField.vue'
import TextField from '../../components/TextField.vue'
import { plainChoices } from '../../display/labels.ts'
import FieldMapper from '../recording/FieldMapper.vue'
import type { LinkForm } from './linkForm.ts'

/** `survey` is what the bridge was found to offer, once it has been asked. */
const { sensor, survey } = defineProps<{ sensor: Sensor; survey?: RecordingSurvey }>()
defineEmits<{ discover: [] }>()
const link = defineModel<LinkForm>({ required: true })

const offered = computed(() => survey?.[sensor])
const candidate = computed(() => offered.value?.candidates.find(({ name }) => name === link.value.topic))
</script>

<template>
  <TextField v-model="link.url" label="Address" needs="Enter the bridge's address">
    <button type="button" class="button" @click="$emit('discover')"><Search />Find topics</button>
  </TextField>
  <label v-if="sensor === 'radar'" class="row"
    ><input v-model="link.eachRadar" type="checkbox" />All radars of the bridge together</label
  >
  <p v-if="sensor === 'radar' && link.eachRadar" class="hint anywhere">
    {{ offered?.choices.map(({ name }) => name).join(', ') }}
  </p>
  <SelectField
    v-else-if="offered?.candidates.length"
    v-model="link.topic"
    label="Topic"
    none="Choose…"
    required
    :hint="candidate?.type"
    :choices="offered.candidates.map(({ name }) => ({ value: name, label: name }))"
  />
  <TextField
    v-else
    v-model="link.topic"
    label="Topic"
    placeholder="Found by its type, if there is only one"
  />
  <CallOut v-if="offered?.needs === 'missing'" severity="warning"
    >The bridge answers, but has no topic of this kind. Is the driver running?</CallOut
  >
  <CallOut v-if="candidate?.problem && !link.fields" severity="warning">{{ candidate.problem }}</CallOut>
  <details :open="!!(candidate?.problem ?? link.fields ?? link.triggerTopic ?? link.stamps)">
    <summary>Fields and stamps <span class="hint">optional</span></summary>
    <div class="stack">
      <SelectField
        v-model="link.stamps"
        label="Stamps"
        none="Automatic"
        :choices="plainChoices(STAMP_CHOICES)"
      />
      <div v-if="sensor === 'radar'" class="fields">
        <TextField v-model="link.triggerTopic" label="Trigger topic" />
        <SelectField
          v-model="link.angleUnit"
          label="Angle unit"
          none="Automatic"
          :choices="plainChoices(ANGLE_UNITS)"
        />
      </div>
      <FieldMapper v-if="candidate?.fields.length" v-model="link.fields" :sensor :candidate />
    </div>
  </details>
</template>
