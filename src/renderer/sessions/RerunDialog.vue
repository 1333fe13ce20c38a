<script setup lang="ts">
import { reactive, ref } from 'vue'
import { tolerancesOf } from '../../shared/calibration/settings.ts'
import type { ReplaySpeed } from '../../shared/run.ts'
import type { Session } from '../../shared/session.ts'
import ModalDialog from '../components/ModalDialog.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { SPEED_CHOICES } from '../display/labels.ts'
import MountPriors from '../rigs/MountPriors.vue'
import PriorFields from '../rigs/PriorFields.vue'
import ToleranceFields from '../rigs/ToleranceFields.vue'
import { storedRig } from '../state/rigs.ts'
import { startRun } from '../state/run.ts'
import { useTask } from '../state/useTask.ts'

const { session } = defineProps<{ session: Session }>()
defineEmits<{ close: [] }>()
const settings = reactive({
  ...structuredClone(session.jointSettings ?? session.settings),
  tolerances: tolerancesOf(session.settings),
})
const speed = ref<ReplaySpeed>('at-once')
const task = useTask()

const start = () =>
  task.run(async () => {
    const { id, rig, operator, notes } = session
    await startRun({
      rig: await storedRig(rig.id),
      source: { kind: 'session', id, speed: speed.value },
      settings,
      operator,
      notes,
    })
  })
</script>

<template>
  <ModalDialog title="Re-run with other settings" size="medium" @close="$emit('close')" @submit="start">
    <p class="muted">The stored samples go into a new session. This one, and the rig, stay as they are.</p>
    <ToleranceFields v-model="settings.tolerances" />
    <PriorFields v-model:matcher="settings.matcher">
      <div
        v-for="radar in settings.radars"
        :key="radar.name"
        class="stack"
        role="group"
        :aria-label="radar.name"
      >
        <h3 class="anywhere">{{ radar.name }}</h3>
        <MountPriors v-model:nominal="radar.guess" v-model:given="radar.given" />
      </div>
      <MountPriors v-if="!settings.radars" v-model:nominal="settings.guess" v-model:given="settings.given" />
    </PriorFields>
    <TaskStatus :task />
    <template #actions>
      <SegmentedChoice v-model="speed" label="Replay speed" hide-label :choices="SPEED_CHOICES" />
      <span class="grow" />
      <button type="button" class="button" @click="$emit('close')">Cancel</button>
      <button class="button primary" :disabled="task.busy">Re-run</button>
    </template>
  </ModalDialog>
</template>
