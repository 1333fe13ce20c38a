<script setup lang="ts">
import { FolderOpen } from '@lucide/vue'
import { ref, watch } from 'vue'
import type { FileChoice } from '../../shared/contract.ts'
import type { Reference } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import FileChoiceFields from '../components/FileChoiceFields.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useQuery } from '../composables/useQuery.ts'
import { chooseFiles } from '../state/files.ts'

const emit = defineEmits<{ read: [reference: Reference] }>()
const file = ref<FileChoice>()
const { data: reference, task } = useQuery('reference.read', () => file.value, 200)
watch(reference, (now) => now && emit('read', now))

async function browse(): Promise<void> {
  const [path] = await chooseFiles('calibration')
  if (path) file.value = { kind: 'file', path }
}
</script>

<template>
  <div class="stack">
    <div class="row wrap">
      <button type="button" class="button" @click="browse"><FolderOpen />Nominal mount from a file…</button>
      <span class="hint">A URDF, or a calibration file.</span>
    </div>
    <TaskStatus :task />
    <FileChoiceFields v-if="file && (task.error || file.radar || file.imu)" v-model="file" />
    <CallOut v-for="note in reference?.notes" :key="note" severity="warning">{{ note }}</CallOut>
  </div>
</template>
