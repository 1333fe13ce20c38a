<script setup lang="ts">
/** A small titled view. With `waiting` it shows that text in place of its content. */
defineProps<{ title: string; waiting?: string }>()
</script>

<template>
  <section class="panel view" :aria-label="title">
    <h2 class="caption">{{ title }}</h2>
    <p v-if="waiting" class="hint waiting">{{ waiting }}</p>
    <template v-else>
      <div class="picture"><slot /></div>
      <p v-if="$slots.key" class="key"><slot name="key" /></p>
    </template>
  </section>
</template>

<style scoped>
.view {
  display: flex;
  flex-direction: column;
  gap: 0.25rem;
  min-height: 11rem;
  padding: 0.75rem 0.875rem 0.5rem;
}
.waiting {
  margin: auto;
  text-align: center;
}
.picture {
  position: relative;
  flex: 1;
}
.picture > :slotted(*) {
  position: absolute !important;
  width: 100%;
  height: 100%;
}
.key {
  display: flex;
  flex-wrap: wrap;
  justify-content: space-between;
  gap: 0 0.5rem;
  color: var(--muted);
  font-size: 0.75rem;
  font-variant-numeric: tabular-nums;
}
</style>
