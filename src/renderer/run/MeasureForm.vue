<script setup lang="ts">
import { Ruler } from '@lucide/vue'
import { computed, onMounted, ref, useTemplateRef } from 'vue'
import type { GivenValues } from '../../main/engine/calibration/settings.ts'
import type { Measurement } from '../../main/engine/guidance/Guidance.ts'
import NumberField from '../components/NumberField.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useTask } from '../composables/useTask.ts'
import { MOUNT_FIELDS } from '../display/quantities.ts'
import { call } from '../state/connection.ts'

const props = defineProps<{ measurements: Measurement[]; isPractice: boolean }>()
const values = ref<GivenValues>({})
const isFilled = computed(() => props.measurements.every(({ key }) => values.value[key] !== undefined))
const sending = useTask()

const form = useTemplateRef<HTMLFormElement>('form')
onMounted(() => form.value?.querySelector<HTMLElement>(props.isPractice ? 'button' : 'input')?.focus())

async function readTape(): Promise<void> {
  values.value = await call('run.practiceTape', {})
}

async function send(): Promise<void> {
  const given = Object.fromEntries(props.measurements.map(({ key }) => [key, values.value[key]]))
  await sending.run(() => call('run.measure', { given }))
}
</script>

<template>
  <form ref="form" class="stack" aria-label="Measurements" @submit.prevent="send">
    <div class="list stack">
      <div v-for="{ key, label, help } in measurements" :key class="measurement">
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
  grid-template-columns: 9rem 1fr;
  gap: 1rem;
  align-items: end;
}
@media (width < 40rem) {
  .list {
    flex-basis: auto;
  }
  .measurement {
    grid-template-columns: minmax(0, 1fr);
    gap: 0.25rem;
  }
}
</style>
