<script setup lang="ts">
import { ref } from 'vue'
import type { RigDraft } from '../../shared/rig.ts'
import { UserError } from '../../shared/UserError.ts'
import ModalDialog from '../components/ModalDialog.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { call } from '../state/connection.ts'
import { draftOf, isSameRig } from '../state/rigs.ts'
import { go } from '../state/route.ts'
import { useTask } from '../state/useTask.ts'
import RigFields from './RigFields.vue'

const { rig } = defineProps<{ rig: RigDraft }>()
const emit = defineEmits<{ close: [] }>()
const draft = ref(draftOf(rig))
const task = useTask()

async function save(): Promise<void> {
  const saved = await task.run(async () => {
    const isTaken = (await call('rig.list', {})).some(
      (other) => other.id !== rig.id && isSameRig(other, draft.value),
    )
    if (isTaken) throw new UserError('Another rig has this name and serial number. Change one of the two.')
    return call('rig.save', draft.value)
  })
  if (!saved) return
  emit('close')
  go(`#/rigs/${saved.id}`)
}
</script>

<template>
  <ModalDialog
    :title="rig.id === undefined ? 'New rig' : 'Edit the rig'"
    size="medium"
    @close="emit('close')"
    @submit="save"
  >
    <RigFields v-model="draft" />
    <TaskStatus :task />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button class="button primary" :disabled="task.busy">Save</button>
    </template>
  </ModalDialog>
</template>
