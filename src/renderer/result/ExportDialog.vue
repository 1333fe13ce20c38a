<script setup lang="ts">
import { Check, Copy, Download } from '@lucide/vue'
import { computed, reactive, ref, watch } from 'vue'
import {
  EXPORT_OPTIONS,
  FORMAT_NAMES,
  FORMATS,
  type ExportOptions,
  type Format,
  type FormatName,
} from '../../main/export/formats.ts'
import type { Session } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import ModalDialog from '../components/ModalDialog.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import TaskStatus from '../components/TaskStatus.vue'
import TextField from '../components/TextField.vue'
import { useQuery } from '../composables/useQuery.ts'
import { useTask } from '../composables/useTask.ts'
import { parseNumber } from '../display/format.ts'
import { call } from '../state/connection.ts'
import { deliver } from '../state/files.ts'
import ReportPreview from './ReportPreview.vue'

/** A long trajectory would stall the preview; copying and saving take all of it. */
const MAX_SHOWN_CHARACTERS = 30_000

const { session } = defineProps<{ session: Session }>()
const emit = defineEmits<{ close: [] }>()
const name = ref<FormatName>('boresight')
const format = computed<Format>(() => FORMATS[name.value])
const typed = reactive<Partial<Record<keyof ExportOptions, string>>>({})

/** Undefined while the IMU's pose in the kit is not six numbers. */
const request = computed(() => {
  const filled = format.value.options.flatMap((key) =>
    typed[key]?.trim() ? [[key, typed[key].trim()] as const] : [],
  )
  const { radarFields, imuInKit, ...names } = Object.fromEntries(filled) as typeof typed
  const pose = imuInKit?.split(/[\s,;]+/).map(parseNumber)
  if (pose && (pose.length !== 6 || !pose.every(Number.isFinite))) return undefined
  const options = {
    ...names,
    radarFields: radarFields?.split(/[\s,;]+/),
    imuInKit: pose as ExportOptions['imuInKit'],
  }
  return { id: session.id, format: name.value, options }
})
const { data: preview, task: previewing } = useQuery('export.preview', () => request.value, 100)

const confirmed = ref(false)
const needsConfirmation = session.verdict !== 'pass'
const isReady = computed(() => !!preview.value && !previewing.busy && (confirmed.value || !needsConfirmation))
const acting = useTask()
const wasCopied = ref(false)
watch(preview, () => (wasCopied.value = false))

const copy = () =>
  acting.run(async () => {
    await navigator.clipboard.writeText(preview.value?.text ?? '')
    wasCopied.value = true
  })

async function save(): Promise<void> {
  const wanted = request.value
  const saved =
    wanted && (await acting.run(() => call('export.save', { ...wanted, confirmed: confirmed.value })))
  if (!saved || saved.kind === 'cancelled') return
  deliver(saved)
  emit('close')
}
</script>

<template>
  <ModalDialog title="Export" size="large" @close="emit('close')" @submit="save">
    <div class="export">
      <div role="radiogroup" aria-label="Format" class="formats">
        <label v-for="each in FORMAT_NAMES" :key="each" class="option entry">
          <input v-model="name" type="radio" name="format" :value="each" />{{ FORMATS[each].title }}
        </label>
      </div>
      <div class="stack">
        <p class="muted">{{ format.consumer }}.</p>
        <div v-if="format.options.length > 0" class="columns">
          <TextField
            v-for="key in format.options"
            :key
            v-model="typed[key]"
            :label="EXPORT_OPTIONS[key].label"
            :hint="EXPORT_OPTIONS[key].help"
            placeholder="Automatic"
            maxlength="4096"
          />
        </div>
        <CallOut v-if="!request" severity="error" role="alert"
          >Enter six numbers, with spaces between them.</CallOut
        >
        <TaskStatus :task="previewing.error ? previewing : acting" />
        <ReportPreview v-if="preview?.fileName.endsWith('.html')" class="preview" :html="preview.text" />
        <pre
          v-else
          class="preview"
          tabindex="0"
          role="region"
          aria-label="Preview">{{ preview?.text.slice(0, MAX_SHOWN_CHARACTERS) }}<template v-if="(preview?.text.length ?? 0) > MAX_SHOWN_CHARACTERS">…</template></pre>
      </div>
    </div>
    <template #actions>
      <div class="row grow">
        <SimulatedMark v-if="session.origin.simulated" />
        <label
          v-if="needsConfirmation"
          class="row confirm"
          :data-tone="session.verdict === 'fail' ? 'bad' : 'caution'"
        >
          <input v-model="confirmed" type="checkbox" />
          <span><b>This calibration did not pass.</b> Export it all the same; the file will say so.</span>
        </label>
      </div>
      <button type="button" class="button" :disabled="!isReady" aria-live="polite" @click="copy">
        <component :is="wasCopied ? Check : Copy" />{{ wasCopied ? 'Copied' : 'Copy' }}
      </button>
      <button class="button" :class="{ primary: !needsConfirmation }" :disabled="!isReady || acting.busy">
        <Download />Save {{ format.fileName }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.export {
  display: grid;
  flex: none;
  grid-template-columns: 13rem minmax(0, 1fr);
  gap: var(--gutter);
  min-height: min(40rem, 100dvh - 12.5rem);
}
.columns {
  --column: 10rem;
}
.preview {
  flex: 1 1 0;
  width: 100%;
  min-height: 8rem;
  overflow: auto;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--raised);
}
pre {
  padding: 0.75rem 1rem;
  font-size: 0.75rem;
  line-height: 1.55;
}
.confirm {
  padding: 0.4rem 0.75rem;
  border-radius: var(--radius);
  background: var(--wash);
  font-size: 0.875rem;
  cursor: pointer;
}
.confirm b {
  color: var(--ink);
}
</style>
