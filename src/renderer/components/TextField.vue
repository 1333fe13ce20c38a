<script setup lang="ts">
import { ref, useId } from 'vue'
import type { Choice } from '../display/labels.ts'
import FormField from './FormField.vue'

defineOptions({ inheritAttrs: false })
/** `needs` makes it required, and is what it says when left empty. */
const { needs } = defineProps<{
  label: string
  hint?: string
  needs?: string
  suggestions?: Choice<string>[]
}>()
const model = defineModel<string>()
const listId = useId()
const wasRefused = ref(false)
</script>

<template>
  <FormField v-slot="control" :label :hint :error="wasRefused && !model?.trim() ? needs : undefined">
    <div class="row">
      <input
        v-model="model"
        v-bind="{ ...control, ...$attrs }"
        :required="!!needs"
        :pattern="needs && '.*\\S.*'"
        :list="suggestions && listId"
        autocomplete="off"
        spellcheck="false"
        @invalid="wasRefused = true"
      />
      <slot />
    </div>
    <datalist v-if="suggestions" :id="listId">
      <option v-for="{ value, label: text } in suggestions" :key="value" :value>{{ text }}</option>
    </datalist>
  </FormField>
</template>
