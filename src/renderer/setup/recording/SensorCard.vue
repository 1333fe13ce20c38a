<script setup lang="ts">
import { FolderOpen } from '@lucide/vue'
import { computed } from 'vue'
import type { Candidate, RecordingRequest, Sensor, SensorSurvey } from '../../../shared/RecordingRequest.ts'
import CallOut from '../../components/CallOut.vue'
import SelectField from '../../components/SelectField.vue'
import StatusMark from '../../components/StatusMark.vue'

import { SENSOR_LABELS, streamLabel } from '../../display/labels.ts'
import { SEVERITY_MARKS } from '../../display/marks.ts'
import { chooseFiles } from '../../state/files.ts'
import FieldMapper from './FieldMapper.vue'

const EACH = -1

const { sensor, survey } = defineProps<{
  sensor: Sensor
  survey: SensorSurvey
}>()
const request = defineModel<RecordingRequest>('request', { required: true })
/** Empty unless there were several to choose from. */
const chosen = defineModel<Candidate[]>('chosen', { required: true })

const label = SENSOR_LABELS[sensor]
const candidate = computed(() => chosen.value[0] ?? survey.choices[0])
const mark = computed(() => {
  if (survey.needs === 'missing') return { ...SEVERITY_MARKS.error, label: 'Not found' }
  if (survey.needs === 'mapping') return { ...SEVERITY_MARKS.warning, label: 'Needs a mapping' }
  const isOpen = survey.needs === 'choice' && chosen.value.length === 0
  return isOpen
    ? { ...SEVERITY_MARKS.warning, label: `${survey.choices.length} found` }
    : { ...SEVERITY_MARKS.ok, label: 'Ready' }
})
const choices = computed(() => [
  ...survey.choices.map((each, value) => ({ value, label: streamLabel(each) })),
  ...(sensor === 'radar' ? [{ value: EACH, label: 'All radars together' }] : []),
])
const index = computed({
  get: () =>
    chosen.value.length > 1
      ? EACH
      : chosen.value.map(({ name }) => survey.choices.findIndex((other) => other.name === name))[0],
  set: (i) => (chosen.value = survey.choices.filter((_, j) => i === EACH || i === j)),
})
/** Streams that were passed over, such as a radar in a layout that is not known. */
const others = computed(() =>
  survey.candidates.filter(({ name }) => !survey.choices.some((other) => other.name === name)),
)
const amend = (changes: RecordingRequest) => (request.value = { ...request.value, ...changes })

async function addFile(): Promise<void> {
  const [path] = await chooseFiles('other')
  if (path) amend({ [`${sensor}File`]: path })
}
</script>

<template>
  <section class="panel stack" :aria-label="label">
    <div class="row">
      <h2 class="grow">{{ label }}</h2>
      <StatusMark :mark />
    </div>
    <template v-if="survey.needs === 'choice'">
      <SelectField
        v-model="index"
        :label="`Which ${sensor === 'imu' ? 'IMU' : 'radar'}?`"
        none="Choose…"
        :choices
      />
      <p v-if="index === EACH" class="hint">They are fitted in one run, and each gets a result of its own.</p>
    </template>
    <p v-else-if="candidate" class="anywhere">
      {{ streamLabel(candidate) }} <span class="hint">{{ candidate.type }}</span>
    </p>
    <div v-else class="row wrap">
      <p class="muted grow">It may be in a file of its own.</p>
      <button type="button" class="button" @click="addFile"><FolderOpen />Add its file…</button>
    </div>
    <CallOut v-if="candidate?.problem" severity="warning">{{ candidate.problem }}</CallOut>
    <details
      v-if="candidate?.fields.length"
      :open="survey.needs === 'mapping' || !!request[`${sensor}Fields`]"
    >
      <summary>Fields</summary>
      <FieldMapper
        :sensor
        :candidate
        :model-value="request[`${sensor}Fields`]"
        @update:model-value="amend({ [`${sensor}Fields`]: $event })"
      />
    </details>
    <SelectField
      v-if="others.length > 0"
      label="Or use another stream"
      none="–"
      :choices="others.map((other) => ({ value: other, label: streamLabel(other) }))"
      @update:model-value="amend({ ...$event?.select })"
    />
  </section>
</template>
