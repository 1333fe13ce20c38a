<script setup lang="ts">
import { useId } from 'vue'

/** Its slot gets the attributes that tie a control to the label and the hint. */
defineProps<{ label: string; hint?: string; error?: string }>()
const id = useId()
</script>

<template>
  <div class="field">
    <label class="label" :for="id">{{ label }}</label>
    <slot
      v-bind="{ id, 'aria-describedby': error || hint ? `${id}-hint` : undefined, 'aria-invalid': !!error }"
    />
    <p v-if="error || hint" :id="`${id}-hint`" class="hint" :class="{ error }">{{ error || hint }}</p>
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
.error {
  color: var(--bad);
}
</style>
