<script setup lang="ts">
import { computed, ref } from 'vue'
import type { RigDraft } from '../../shared/rig.ts'
import type { SessionSummary } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import ModalDialog from '../components/ModalDialog.vue'
import MountFields from '../components/MountFields.vue'
import TaskStatus from '../components/TaskStatus.vue'
import TextField from '../components/TextField.vue'
import { useStored } from '../composables/useQuery.ts'
import { operator } from '../display/preferences.ts'
import { valuesInWords } from '../display/quantities.ts'
import { draftOf, isSameRig } from '../state/rigs.ts'
import { beginNextUnit } from '../state/setup.ts'
import { useTask } from '../state/useTask.ts'

const { last, session } = defineProps<{ last: RigDraft; session: SessionSummary | null }>()
defineEmits<{ close: [] }>()
const { data: rigs } = useStored('rig.list', () => ({}))
const unit = ref<RigDraft>({
  ...draftOf(last),
  id: undefined,
  serial: '',
  radars: last.radars?.map(({ name, nominal }) => ({ name, nominal })),
})
const known = computed(() =>
  unit.value.serial.trim() ? rigs.value?.find((rig) => isSameRig(rig, unit.value)) : undefined,
)
const task = useTask()
const start = () => task.run((options) => beginNextUnit(known.value ?? unit.value, session, options))
</script>

<template>
  <ModalDialog
    :title="`Next unit of ${last.model ?? last.name}`"
    size="medium"
    @close="$emit('close')"
    @submit="start"
  >
    <p class="muted">It has the same settings and the same kind of source as the last one.</p>
    <div class="fields">
      <TextField
        v-model="unit.serial"
        label="Serial number"
        needs="Type or scan the serial number"
        maxlength="200"
        autofocus
        :hint="last.serial && `The last was ${last.serial}.`"
      />
      <TextField v-model="operator" label="Operator" maxlength="200" placeholder="Optional" />
    </div>
    <CallOut v-if="known" severity="warning" role="status">
      This unit is here already. The run will be added to it, with its own settings.
    </CallOut>
    <MountFields
      v-else-if="valuesInWords(last.given)"
      v-model="unit.given"
      label="Measured axes"
      hint="These are the last unit's, and are held fixed. Check them on this one."
    />
    <TaskStatus :task label="Starting" />
    <template #actions>
      <button type="button" class="button" @click="$emit('close')">Cancel</button>
      <button class="button primary" :disabled="task.busy || !rigs">Start</button>
    </template>
  </ModalDialog>
</template>
