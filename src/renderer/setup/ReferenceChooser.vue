<script setup lang="ts">
import { FolderOpen } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { describeMount } from '../../shared/calibration/describe.ts'
import CallOut from '../components/CallOut.vue'
import FileChoiceFields from '../components/FileChoiceFields.vue'
import SelectField from '../components/SelectField.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useQuery, useStored } from '../composables/useQuery.ts'
import { baseName, dateTime } from '../display/format.ts'
import { chooseFiles } from '../state/files.ts'
import { setup } from '../state/setup.ts'
import FileAxesField from './FileAxesField.vue'

const isUsable = defineModel<boolean>('usable')
const { data: stored } = useStored('session.list', () =>
  setup.rig.id === undefined ? undefined : { rigId: setup.rig.id },
)
const { data: reference, task } = useQuery('reference.read', () => setup.reference, 200)

const passed = computed(() => stored.value?.sessions.filter(({ verdict }) => verdict === 'pass') ?? [])
const file = computed(() => (setup.reference?.kind === 'file' ? setup.reference : undefined))
const sessionId = computed({
  get: () => (setup.reference?.kind === 'session' ? setup.reference.id : undefined),
  set: (id) => (setup.reference = id === undefined ? undefined : { kind: 'session', id }),
})
const choices = computed(() =>
  passed.value.map(({ id, recordedAt, mode, chosenRadar, radars, origin }) => ({
    value: id,
    label: [
      dateTime(recordedAt),
      `session ${id}`,
      mode === 'verify' && 'a verify run',
      radars ? `${radars.length} radars` : chosenRadar,
      origin.simulated && 'simulated',
    ]
      .filter(Boolean)
      .join(' · '),
  })),
)

// The last calibration proper: verifying against the last verification would let the mount creep.
watch(passed, (sessions) => {
  if (file.value || sessions.some(({ id }) => id === sessionId.value)) return
  sessionId.value = (sessions.find(({ mode }) => mode === 'calibrate') ?? sessions[0])?.id
})
/** Which mount is whose can then be told only once the source is open. */
const isForSeveral = ref(false)
watch(
  [reference, isForSeveral, file],
  ([now, several, chosen]) => (isUsable.value = now !== undefined || (several && !!chosen)),
  { immediate: true },
)

async function browse(): Promise<void> {
  const [path] = await chooseFiles('calibration')
  if (path) setup.reference = { kind: 'file', path }
}
</script>

<template>
  <section class="panel stack">
    <h2>Which calibration should still hold?</h2>
    <div class="row chooser">
      <SelectField
        v-model="sessionId"
        class="grow"
        label="Calibration"
        :choices
        :none="
          file
            ? baseName(file.path)
            : choices.length > 0
              ? 'Choose a result'
              : 'This rig has no result that passed'
        "
      />
      <button type="button" class="button" @click="browse"><FolderOpen />From a file…</button>
    </div>
    <TaskStatus v-if="!(file && isForSeveral)" :task />
    <label v-if="file && task.error" class="row"
      ><input v-model="isForSeveral" type="checkbox" />It holds several radars. Match them with those of the
      source by name.</label
    >
    <FileChoiceFields
      v-if="file && !isForSeveral && (task.error || file.radar || file.imu)"
      :model-value="file"
    />
    <FileAxesField v-if="file" :model-value="file" />
    <template v-if="reference">
      <p v-if="file" class="muted">
        Taking x as ahead and z as up, its radar {{ describeMount(reference.mount).rotation }}.
      </p>
      <CallOut v-for="note in reference.notes" :key="note" severity="warning">{{ note }}</CallOut>
    </template>
  </section>
</template>

<style scoped>
.chooser {
  align-items: flex-end;
}
</style>
