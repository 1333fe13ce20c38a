<script setup lang="ts">
import { shownPath } from '../../shared/paths.ts'
import { chooseFiles, type FilePurpose } from '../state/files.ts'
import TextField from './TextField.vue'

const { purpose = 'other' } = defineProps<{
  label: string
  hint?: string
  needs?: string
  purpose?: FilePurpose
}>()
const model = defineModel<string>()

async function browse(): Promise<void> {
  const [path] = await chooseFiles(purpose)
  if (path) model.value = path
}
</script>

<template>
  <TextField
    :model-value="model && shownPath(model)"
    :label
    :hint
    :needs
    @update:model-value="model = $event || undefined"
  >
    <button type="button" class="button" :aria-label="`Browse for ${label}`" @click="browse">Browse…</button>
  </TextField>
</template>
