<script setup lang="ts">
import { X } from '@lucide/vue'
import { onBeforeUnmount, onMounted, useId, useTemplateRef } from 'vue'

/** Open for as long as it is mounted. It is a form: Enter submits, and Escape closes unless it is `fixed`. */
const { fixed } = defineProps<{ title: string; size?: 'medium' | 'large'; fixed?: boolean }>()
const emit = defineEmits<{ close: []; submit: [] }>()
const dialog = useTemplateRef<HTMLDialogElement>('dialog')
const titleId = useId()

onMounted(() => dialog.value?.showModal())
// Closing it is what hands the focus back.
onBeforeUnmount(() => dialog.value?.close())
</script>

<template>
  <dialog
    ref="dialog"
    :class="size"
    :aria-labelledby="titleId"
    :closedby="fixed ? 'none' : undefined"
    @cancel.self.prevent="fixed || emit('close')"
  >
    <form @submit.prevent.stop="emit('submit')">
      <h2 :id="titleId" class="anywhere">{{ title }}</h2>
      <div class="content stack"><slot /></div>
      <div v-if="$slots.actions" class="actions row wrap"><slot name="actions" /></div>
      <button
        v-if="size"
        type="button"
        class="button quiet icon close"
        aria-label="Close"
        @click="emit('close')"
      >
        <X />
      </button>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  width: 30rem;
  max-width: calc(100vw - 2rem);
  max-height: none;
  margin: auto;
  padding: 0;
  border: 1px solid var(--line);
  border-radius: var(--radius-panel);
  background: var(--panel);
  box-shadow: var(--shadow);
  color: var(--text);
}
dialog::backdrop {
  background: rgb(4 9 14 / 0.6);
}
.medium {
  width: 48rem;
}
.large {
  width: 70rem;
}
form {
  display: flex;
  flex-direction: column;
  max-height: calc(100dvh - 3rem);
}
h2 {
  padding: 1.125rem 3.5rem 0.625rem var(--gutter);
  font-size: var(--large);
}
.content {
  position: relative;
  padding: 0.25rem var(--gutter) var(--gutter);
  overflow: auto;
}
.actions {
  justify-content: flex-end;
  padding: 0.75rem var(--gutter);
  border-top: 1px solid var(--line);
}
.close {
  position: absolute;
  top: 0.625rem;
  right: 0.625rem;
}
</style>
