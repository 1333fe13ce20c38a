<script setup lang="ts">
import { ArrowUp, File, Folder, Upload } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import type { FolderListing } from '../../shared/contract.ts'
import ModalDialog from '../components/ModalDialog.vue'
import { useQuery } from '../composables/useQuery.ts'
import { byteSize } from '../display/format.ts'
import { call } from '../state/connection.ts'
import { lastFolder, upload, type FilePurpose } from '../state/files.ts'
import CallOut from '../components/CallOut.vue'

const TITLES: Partial<Record<FilePurpose, string>> = {
  recording: 'Choose a recording',
  calibration: 'Choose a calibration file',
  session: 'Choose a session file',
}

/** For a served page: the files of the machine that runs Boresight, or an upload from this one. */
const { purpose } = defineProps<{ purpose: FilePurpose }>()
const emit = defineEmits<{ chosen: [paths: string[]] }>()
const isRecording = purpose === 'recording'
const { data: listing, task } = useQuery('files.list', () => ({ folder: lastFolder.value }))
const typed = ref(lastFolder.value ?? '')
const isLookingUp = ref(false)
/** Until the next folder is listed, the last unit's is still shown, and must not be taken for it. */
const isStale = computed(() => isLookingUp.value || task.busy)
const selected = ref<string[]>([])
const input = useTemplateRef<HTMLInputElement>('input')
const list = useTemplateRef<HTMLElement>('list')
const places = computed<FolderListing['places']>((before) => listing.value?.places ?? before ?? [])

watch(listing, (now, before) => {
  if (!now) return
  // The first listing comes at any moment, and must not land in the middle of what is being typed.
  if (before) typed.value = now.folder
  selected.value = []
  // The entry that was pressed is gone, and the keyboard would lose its place with it.
  if (list.value?.contains(document.activeElement)) list.value.focus()
})

/** A typed path is a folder to open or else, for all that can be told here, the file itself. */
async function openTyped(): Promise<void> {
  const path = typed.value.trim()
  if (!path) return
  isLookingUp.value = true
  const found = await call('files.list', { folder: path }).catch(() => undefined)
  isLookingUp.value = false
  if (found) lastFolder.value = found.folder
  else emit('chosen', [path])
}

function toggle(path: string): void {
  const others = isRecording ? selected.value.filter((other) => other !== path) : []
  selected.value = selected.value.includes(path) ? others : [...others, path]
}

async function uploadChosen(): Promise<void> {
  const paths = await upload([...(input.value?.files ?? [])].map((data) => ({ name: data.name, data })))
  if (paths.length > 0) emit('chosen', paths)
}
</script>

<template>
  <ModalDialog
    :title="TITLES[purpose] ?? 'Choose a file'"
    size="medium"
    @close="emit('chosen', [])"
    @submit="emit('chosen', selected)"
  >
    <div class="row">
      <input
        v-model="typed"
        aria-label="Path"
        :placeholder="listing?.folder"
        spellcheck="false"
        autocomplete="off"
        @keydown.enter.prevent="openTyped"
      />
      <button type="button" class="button" @click="openTyped">Go</button>
      <button
        type="button"
        class="button icon"
        aria-label="Parent folder"
        title="Parent folder"
        :disabled="!listing?.parent"
        @click="lastFolder = listing?.parent ?? undefined"
      >
        <ArrowUp />
      </button>
    </div>
    <div class="browser">
      <div>
        <button
          v-for="{ name, path } in places"
          :key="name"
          type="button"
          class="entry"
          @click="lastFolder = path"
        >
          {{ name }}
        </button>
      </div>
      <div ref="list" class="entries" tabindex="-1" role="group" aria-label="Files">
        <CallOut v-if="task.error" severity="error" role="alert">
          {{ task.error }}
          <template #action
            ><button type="button" class="button" @click="lastFolder = undefined">
              Start over
            </button></template
          >
        </CallOut>
        <template v-for="{ name, path, isFolder, bytes } in listing?.entries" :key="path">
          <button v-if="isFolder" type="button" class="entry" @click="lastFolder = path">
            <Folder class="folder" /><span class="truncate">{{ name }}</span>
          </button>
          <label v-else class="entry" @dblclick="emit('chosen', [path])">
            <File class="muted" /><span class="truncate grow">{{ name }}</span>
            <span class="hint figures">{{ byteSize(bytes) }}</span>
            <input type="checkbox" :checked="selected.includes(path)" @change="toggle(path)" />
          </label>
        </template>
        <p v-if="listing?.entries.length === 0" class="hint note">This folder is empty.</p>
        <p v-if="listing?.omitted" class="hint note">
          And {{ listing.omitted }} more. Type the path of one above.
        </p>
      </div>
    </div>
    <template #actions>
      <input ref="input" type="file" :multiple="isRecording" hidden @change="uploadChosen" />
      <button type="button" class="button" @click="input?.click()">
        <Upload />Upload from this computer…
      </button>
      <span class="grow" />
      <button
        v-if="isRecording && listing"
        type="button"
        class="button"
        :disabled="isStale"
        @click="emit('chosen', [listing.folder])"
      >
        Use this folder
      </button>
      <button class="button primary" :disabled="selected.length === 0">Open</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.browser {
  display: grid;
  grid-template-columns: 9.5rem minmax(0, 1fr);
  gap: var(--gap);
}
.entries {
  height: min(24rem, 100dvh - 17rem);
  padding: 0.25rem;
  overflow: auto;
  border: 1px solid var(--line);
  border-radius: var(--radius);
}
label {
  cursor: pointer;
  user-select: none;
}
.folder {
  color: var(--accent);
}
.note {
  padding: 0.625rem;
}
</style>
