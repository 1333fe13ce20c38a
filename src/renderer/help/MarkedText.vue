<script setup lang="ts">
/** Text with **strong** parts. */
defineProps<{ text: string }>()
</script>

<template>
  <component :is="i % 2 ? 'strong' : 'span'" v-for="(part, i) in text.split('**')" :key="i">{{
    part
  }}</component>
</template>
