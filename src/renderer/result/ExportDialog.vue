<script setup lang="ts">
import { Check, Copy, Download, FilePen } from '@lucide/vue'
import { computed, onBeforeUnmount, ref, watch } from 'vue'
import type { Saved } from '../../shared/contract.ts'
import { holdsSeveralRadars } from '../../shared/exporting.ts'
import { EXPORT_OPTIONS, FORMAT_NAMES, FORMATS } from '../../shared/formats.ts'
import type { Session } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import FileField from '../components/FileField.vue'
import ModalDialog from '../components/ModalDialog.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import TextField from '../components/TextField.vue'
import { useQuery } from '../composables/useQuery.ts'
import { call } from '../state/connection.ts'
import { deliver } from '../state/files.ts'
import { useTask } from '../state/useTask.ts'
import { optionsOf, target, TURN_KEYS, useChoices, type OptionKey } from './exportChoices.ts'
import ExportFields from './ExportFields.vue'
import ReportPreview from './ReportPreview.vue'
import UpdatePreview from './UpdatePreview.vue'

/** A long trajectory would stall the preview; copying and saving take all of it. */
const MAX_SHOWN_CHARACTERS = 30_000
const UPDATE_KEYS: OptionKey[] = [
  'imuFrame',
  'radarFrame',
  'kitFrame',
  'imuInKit',
  'radarFields',
  ...TURN_KEYS,
]

const { session } = defineProps<{ session: Session }>()
const emit = defineEmits<{ close: [] }>()
const choices = useChoices(session)
const format = computed(() => (target.value === 'update' ? undefined : target.value))
const canTakeAll = computed(() => !!session.radars && (!format.value || holdsSeveralRadars(format.value)))
const wantsAll = ref(true)
const isOfAll = computed(() => canTakeAll.value && wantsAll.value)
const radarFrames = ref<string[]>(session.radars?.map(() => '') ?? [])
const keys = computed<readonly OptionKey[]>(() =>
  format.value
    ? FORMATS[format.value].options
    : UPDATE_KEYS.filter((key) => !isOfAll.value || key !== 'radarFrame'),
)
const typed = computed(() => optionsOf(choices, keys.value))
const whose = computed(() => ({ id: session.id, radar: isOfAll.value ? undefined : session.radar }))

const request = computed(() => {
  const { options } = typed.value
  return options && format.value && { ...whose.value, format: format.value, options }
})
const updateRequest = computed(() => {
  const [{ options }, path] = [typed.value, choices.path?.trim()]
  const frames = isOfAll.value ? radarFrames.value.map((frame) => frame.trim()) : undefined
  return options && path && !format.value ? { ...whose.value, path, options, radarFrames: frames } : undefined
})
const { data: preview, task: previewing } = useQuery('export.preview', () => request.value, 100)
const { data: update, task: planning, reload } = useQuery('update.preview', () => updateRequest.value, 200)

// An upload is gone by the next time.
onBeforeUnmount(() => update.value?.isUpload && delete choices.path)

/** Leaves room for the change: a control is hidden while it is empty and the file has no use for it. */
const shownKeys = computed(() => {
  if (format.value || (choices.path && !update.value)) return keys.value
  const used = update.value?.used ?? []
  return keys.value.filter((key) => used.includes(key) || choices[key] !== undefined)
})

const acting = useTask()
/** After its first line, a refusal has the values to paste. */
const problem = computed(() =>
  (typed.value.problem ?? previewing.error ?? planning.error ?? acting.error)?.split('\n'),
)
const shownText = computed(() => preview.value?.text ?? problem.value?.slice(1).join('\n').trim() ?? '')
const warnings = computed(() => {
  const used = update.value?.used
  const idle = UPDATE_KEYS.filter(
    (key) => used && !used.includes(key) && typed.value.options?.[key] !== undefined,
  )
  return [
    ...((preview.value ?? update.value)?.warnings ?? []),
    ...idle.map((key) => `“${EXPORT_OPTIONS[key].label}” has no effect on this file.`),
  ]
})

const confirmed = ref(false)
const unpassed = computed(
  () => session.radars?.filter(({ verdict }) => isOfAll.value && verdict !== 'pass') ?? [],
)
const needsConfirmation = computed(() => session.verdict !== 'pass' || unpassed.value.length > 0)
watch(isOfAll, () => (confirmed.value = false))
const isAllowed = computed(
  () => !previewing.busy && !planning.busy && (confirmed.value || !needsConfirmation.value),
)
const canSave = computed(
  () => isAllowed.value && !acting.busy && !!(preview.value ?? update.value?.changes[0]),
)
const wasCopied = ref(false)
const done = ref('')
watch([request, updateRequest], () => {
  wasCopied.value = false
  done.value = ''
  acting.error = null
})

const copy = () =>
  acting.run(async () => {
    await navigator.clipboard.writeText(shownText.value)
    wasCopied.value = true
  })

function send(): Promise<Saved> | undefined {
  const consent = { confirmed: confirmed.value }
  if (request.value) return call('export.save', { ...request.value, ...consent })
  const digest = update.value?.digest
  return updateRequest.value && digest
    ? call('update.apply', { ...updateRequest.value, digest, ...consent })
    : undefined
}

async function save(): Promise<void> {
  if (!canSave.value) return
  done.value = ''
  const saved = await acting.run(async () => send())
  if (saved?.kind === 'update') [choices.path, target.value] = [saved.path, 'update']
  else if (saved?.kind === 'download') {
    deliver(saved)
    done.value = `${saved.fileName} is in your downloads.`
  } else if (saved?.kind === 'saved') {
    const kept = saved.backup ? ` The old file is kept as ${saved.backup}.` : ''
    done.value = `${format.value ? 'Saved' : 'Updated'} ${saved.path}.${kept}`
  }
  if (!format.value) await reload()
}
</script>

<template>
  <ModalDialog
    :title="session.radars ? `Export ${isOfAll ? 'all radars' : session.chosenRadar}` : 'Export'"
    size="large"
    @close="emit('close')"
    @submit="save"
  >
    <div class="export">
      <div role="radiogroup" aria-label="Format" class="formats">
        <label class="option entry own">
          <input v-model="target" type="radio" name="format" value="update" />Update your own file
        </label>
        <label v-for="each in FORMAT_NAMES" :key="each" class="option entry">
          <input v-model="target" type="radio" name="format" :value="each" />{{ FORMATS[each].title }}
        </label>
      </div>
      <div class="stack">
        <p v-if="format" class="muted">{{ FORMATS[format].consumer }}.</p>
        <FileField
          v-else
          v-model="choices.path"
          label="File to update"
          purpose="calibration"
          hint="URDF, xacro, Autoware sensor kit, rio, EKF-RIO-TC or aaucns_rio. Only the mount's values change."
        />
        <label v-if="canTakeAll" class="row"
          ><input v-model="wantsAll" type="checkbox" />All {{ session.radars?.length }} radars in one
          file</label
        >
        <p v-else-if="session.radars" class="hint">
          This format holds one radar. The report, JSON and your own file can take them all.
        </p>
        <div v-if="isOfAll && !format && choices.path" class="columns frames">
          <TextField
            v-for="({ name }, i) in session.radars"
            :key="name"
            v-model="radarFrames[i]"
            :label="`Frame of ${name}`"
            placeholder="Automatic"
            maxlength="4096"
          />
        </div>
        <ExportFields :model-value="choices" :session :keys="shownKeys" />
        <CallOut v-if="problem" severity="error" role="alert">{{ problem[0] }}</CallOut>
        <CallOut v-if="done" role="status">{{ done }}</CallOut>
        <CallOut v-for="warning in warnings" :key="warning" severity="warning">{{ warning }}</CallOut>
        <UpdatePreview v-if="update" class="preview whole" :update />
        <ReportPreview v-else-if="preview?.fileName.endsWith('.html')" class="preview" :html="preview.text" />
        <pre
          v-else
          class="preview"
          tabindex="0"
          role="region"
          aria-label="Preview">{{ shownText.slice(0, MAX_SHOWN_CHARACTERS) }}<template v-if="shownText.length > MAX_SHOWN_CHARACTERS">…</template></pre>
      </div>
    </div>
    <template #actions>
      <div class="row grow marks">
        <SimulatedMark v-if="session.origin.simulated" />
        <label
          v-if="needsConfirmation"
          class="row confirm"
          :data-tone="session.verdict === 'fail' ? 'bad' : 'caution'"
        >
          <input v-model="confirmed" type="checkbox" />
          <span>
            <b>{{ unpassed.map(({ name }) => name).join(', ') || 'This calibration' }} did not pass.</b>
            Export it all the same; the file will {{ format ? 'say so' : 'not say so' }}.
          </span>
        </label>
      </div>
      <button
        type="button"
        class="button"
        :disabled="!isAllowed || !shownText"
        aria-live="polite"
        @click="copy"
      >
        <component :is="wasCopied ? Check : Copy" />{{ wasCopied ? 'Copied' : 'Copy' }}
      </button>
      <button class="button" :class="{ primary: !needsConfirmation }" :disabled="!canSave">
        <template v-if="format"><Download />Save {{ FORMATS[format].fileName }}</template>
        <template v-else-if="update?.isUpload"><Download />Download the updated file</template>
        <template v-else><FilePen />Update the file</template>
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
.frames {
  --column: 9.5rem;
}
.own {
  margin-bottom: 0.5rem;
  font-weight: 600;
}
.preview {
  flex: 1 1 0;
  width: 100%;
  min-height: 11rem;
  overflow: auto;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--raised);
}
.whole {
  flex: 1 0 auto;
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
@media (width < 44rem) {
  .export {
    grid-template-columns: minmax(0, 1fr);
  }
  .formats {
    display: grid;
    grid-template-columns: 1fr 1fr;
    align-content: start;
  }
  .marks {
    flex-basis: 100%;
  }
  .own {
    grid-column: 1 / -1;
  }
}
</style>
