<script setup lang="ts">
import { ref } from 'vue'
import type { Session } from '../../shared/session.ts'
import ModalDialog from '../components/ModalDialog.vue'
import MountFields from '../components/MountFields.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { MOUNT_FIELDS, MOUNT_KEYS, valuesInWords } from '../display/quantities.ts'
import MeasurePicture from '../run/MeasurePicture.vue'
import { call } from '../state/connection.ts'
import { useTask } from '../state/useTask.ts'

const { session } = defineProps<{ session: Session }>()
const emit = defineEmits<{ close: [] }>()
const given = ref({ ...session.settings.given })
const task = useTask()

async function apply(): Promise<void> {
  if (
    await task.run((options) =>
      call('session.measure', { id: session.id, radar: session.radar, given: given.value }, options),
    )
  )
    emit('close')
}
</script>

<template>
  <ModalDialog
    :title="`Add measurements${session.chosenRadar ? ` of ${session.chosenRadar}` : ''}`"
    size="medium"
    @close="emit('close')"
    @submit="apply"
  >
    <p class="muted">
      What the motion did not reveal can come from a tape measure or a drawing. Measure from the IMU to the
      centre of the radar's antenna, along the IMU's axes. The result is then made again, and a real rig keeps
      the values for its later runs.
    </p>
    <div class="columns">
      <figure v-for="axis in MOUNT_KEYS.filter((key) => key !== 'timeOffsetS')" :key="axis">
        <figcaption class="hint">{{ MOUNT_FIELDS[axis].label }}</figcaption>
        <MeasurePicture :axis />
      </figure>
    </div>
    <MountFields
      v-model="given"
      label="Measured axes"
      hint="Held fixed. Fill in only what you have measured."
    />
    <TaskStatus :task label="Making the result" />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button class="button primary" :disabled="task.busy || !valuesInWords(given)">
        Make the result again
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.columns {
  --column: 6rem;
  gap: 0.5rem;
}
figure {
  margin: 0;
}
</style>
