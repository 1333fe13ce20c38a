<script setup lang="ts">
import { LoaderCircle, X } from '@lucide/vue'
import CallOut from '../components/CallOut.vue'
import ModalDialog from '../components/ModalDialog.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { connection } from '../state/connection.ts'
import { picker, uploading } from '../state/files.ts'
import { confirmation, dismiss, notices } from '../state/prompts.ts'
import FilePicker from './FilePicker.vue'

const { pending: picking } = picker
</script>

<template>
  <FilePicker v-if="picking" :purpose="picking.question" @chosen="picking.answer" />
  <ModalDialog v-if="uploading.busy" title="Copying to Boresight" @close="uploading.cancel">
    <TaskStatus :task="uploading" label="Uploading" />
  </ModalDialog>
  <ModalDialog
    v-if="confirmation"
    :title="confirmation.question.title"
    @close="confirmation.answer(false)"
    @submit="confirmation.answer(true)"
  >
    <p class="muted">{{ confirmation.question.text }}</p>
    <template #actions>
      <button type="button" class="button" @click="confirmation.answer(false)">Cancel</button>
      <button class="button danger">{{ confirmation.question.action }}</button>
    </template>
  </ModalDialog>
  <ModalDialog v-if="connection === 'lost'" title="The connection to Boresight is lost" fixed>
    <p class="muted">
      What is on the screen is no longer live; what was recorded is safe. If <code>boresight serve</code> was
      restarted, open the new address that it printed. If you use an SSH tunnel, check that.
    </p>
    <p class="row" role="status"><LoaderCircle class="turning" />Trying to reconnect</p>
  </ModalDialog>
  <div class="notices stack" role="log" aria-label="Notices">
    <CallOut
      v-for="notice in notices"
      :key="notice.text"
      class="notice"
      :severity="notice.tone === 'good' ? 'ok' : 'error'"
    >
      {{ notice.text }}
      <template #action
        ><button class="button quiet icon" aria-label="Dismiss" @click="dismiss(notice)"><X /></button
      ></template>
    </CallOut>
  </div>
</template>

<style scoped>
.notices {
  position: fixed;
  bottom: 4.75rem;
  left: 50%;
  width: max-content;
  max-width: min(40rem, 100vw - 2rem);
  translate: -50%;
}
.notices > .notice {
  padding-block: 0.3rem;
  padding-right: 0.3rem;
  border: 1px solid var(--ink);
  box-shadow: var(--shadow);
}
</style>
