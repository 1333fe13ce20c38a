<script setup lang="ts">
import { useId } from 'vue'

/** Its slot gets the attributes that tie a control to the label and the hint. */
defineProps<{ label: string; hint?: string; caution?: string; error?: string }>()
const id = useId()
</script>

<template>
  <div class="field">
    <label class="label" :for="id">{{ label }}</label>
    <slot
      v-bind="{
        id,
        'aria-describedby': error || caution || hint ? `${id}-hint` : undefined,
        'aria-invalid': !!error,
      }"
    />
    <p v-if="error || caution || hint" :id="`${id}-hint`" class="hint" :class="{ error, caution }">
      {{ error || caution || hint }}
    </p>
  </div>
</template>

<style scoped>
.field {
  display: flex;
  flex-direction: column;
  min-width: 0;
}
.hint {
  margin-top: 0.25rem;
}
.caution {
  color: var(--caution);
}
.error {
  color: var(--bad);
}
</style>
