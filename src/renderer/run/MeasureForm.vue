<script setup lang="ts">
import { Ruler } from '@lucide/vue'
import { computed, onMounted, ref, shallowRef, useTemplateRef, watchEffect } from 'vue'
import type { GivenValues } from '../../shared/calibration/settings.ts'
import type { Measurement } from '../../shared/motion/Guidance.ts'
import NumberField from '../components/NumberField.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { MOUNT_FIELDS } from '../display/quantities.ts'
import { call } from '../state/connection.ts'
import { useTask } from '../state/useTask.ts'
import MeasurePicture from './MeasurePicture.vue'

const props = defineProps<{
  measurements: Measurement[]
  /** Among several: the one to measure, and the names of all. */
  radar?: number
  names?: readonly string[]
  isPractice: boolean
}>()
const values = ref<GivenValues>({})
const asked = shallowRef({ radar: props.radar, measurements: props.measurements })
// The guide may turn to another radar at any moment. What has been typed stays with the one that it was typed for.
watchEffect(() => {
  const { radar, measurements } = props
  const isTyping = Object.values<number | undefined>({ ...values.value }).some((value) => value !== undefined)
  if (!isTyping || radar === asked.value.radar) {
    if (radar !== asked.value.radar || measurements !== asked.value.measurements)
      asked.value = { radar, measurements }
  }
})
const isFilled = computed(() => asked.value.measurements.every(({ key }) => values.value[key] !== undefined))
const sending = useTask()

const form = useTemplateRef<HTMLFormElement>('form')
onMounted(() => form.value?.querySelector<HTMLElement>(props.isPractice ? 'button' : 'input')?.focus())

async function readTape(): Promise<void> {
  const { radar, measurements } = asked.value
  const reading = await call('run.practiceTape', { radar, keys: measurements.map(({ key }) => key) })
  if (radar === asked.value.radar) values.value = reading
}

async function send(): Promise<void> {
  const { radar, measurements } = asked.value
  const given = Object.fromEntries(measurements.map(({ key }) => [key, values.value[key]]))
  await sending.run(() => call('run.measure', { given, radar }))
  if (radar !== undefined && !sending.error) values.value = {}
}
</script>

<template>
  <form ref="form" class="stack" aria-label="Measurements" @submit.prevent="send">
    <h3 v-if="asked.radar !== undefined" class="title anywhere">
      Radar {{ asked.radar + 1 }}: {{ names?.[asked.radar] }}
    </h3>
    <div class="list stack">
      <div
        v-for="{ key, label, help } in asked.measurements"
        :key="`${asked.radar} ${key}`"
        class="measurement"
      >
        <MeasurePicture :axis="key" />
        <NumberField v-model="values[key]" v-bind="MOUNT_FIELDS[key]" :label required />
        <p class="hint">{{ help }}</p>
      </div>
      <TaskStatus :task="sending" />
    </div>
    <div class="row wrap">
      <button
        v-if="isPractice"
        type="button"
        class="button big"
        :class="{ primary: !isFilled }"
        @click="readTape"
      >
        <Ruler />Read the simulated tape
      </button>
      <button class="button big" :class="{ primary: isFilled || !isPractice }" :disabled="sending.busy">
        Use these values
      </button>
    </div>
  </form>
</template>

<style scoped>
.list {
  flex: 1 1 0;
  min-height: 8rem;
  padding-top: 0.5rem;
  overflow: auto;
}
.measurement {
  display: grid;
  grid-template-columns: 8rem 7.5rem minmax(0, 1fr);
  gap: 0.75rem;
  align-items: center;
}
@media (width < 40rem) {
  .list {
    flex-basis: auto;
  }
  .measurement {
    grid-template-columns: 8rem minmax(0, 1fr);
    row-gap: 0.25rem;
  }
  .measurement > .hint {
    grid-column: span 2;
  }
}
</style>
