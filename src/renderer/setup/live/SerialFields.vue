<script setup lang="ts">
import { RefreshCw } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '../../../shared/figures.ts'
import { BAUD_RANGE } from '../../../shared/linkKinds.ts'
import FileField from '../../components/FileField.vue'
import NumberField from '../../components/NumberField.vue'
import TextField from '../../components/TextField.vue'
import { useQuery } from '../../composables/useQuery.ts'
import FieldMapper from '../recording/FieldMapper.vue'
import type { LinkForm } from './linkForm.ts'

const NUMBERED_COLUMNS = { fields: Array<string>(20).fill(''), mapping: {} }

const link = defineModel<LinkForm>({ required: true })
const { data: ports, reload } = useQuery('live.ports', () => ({}))
const suggestions = computed(
  () => ports.value?.map(({ path, description }) => ({ value: path, label: description })) ?? [],
)
const hint = computed(() =>
  suggestions.value.length > 0
    ? `${counted(suggestions.value.length, 'port')} found: ${suggestions.value.map(({ value }) => value).join(', ')}`
    : 'No port was found. Plug it in and look again, or type a path such as /dev/ttyUSB0 or COM4.',
)
</script>

<template>
  <TextField
    v-model="link.port"
    :label="link.kind === 'ti' ? 'Data port' : 'Port'"
    needs="Choose or type the port"
    :suggestions
    :hint
  >
    <button type="button" class="button" @click="reload"><RefreshCw />Look again</button>
  </TextField>
  <div class="fields">
    <NumberField
      v-model="link.baud"
      label="Baud rate"
      placeholder="The usual one"
      whole
      :min="BAUD_RANGE[0]"
      :max="BAUD_RANGE[1]"
    />
    <TextField v-if="link.kind === 'ti'" v-model="link.commandPort" label="Command port" :suggestions />
  </div>
  <FileField
    v-if="link.kind === 'ti'"
    v-model="link.configPath"
    label="Configuration (.cfg)"
    :needs="link.commandPort && 'Choose the file to send'"
    hint="Sent over the command port. Leave that empty if the board is already running."
  />
  <details v-if="link.kind === 'csv'" :open="!!link.fields">
    <summary>Columns <span class="hint">if the lines have no header</span></summary>
    <FieldMapper v-model="link.fields" sensor="imu" :candidate="NUMBERED_COLUMNS" />
  </details>
</template>
