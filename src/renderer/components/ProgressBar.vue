<script setup lang="ts">
defineProps<{ label: string; fraction?: number | null }>()
</script>

<template>
  <div
    class="track"
    role="progressbar"
    :aria-label="label"
    :aria-valuenow="fraction == null ? undefined : Math.round(100 * fraction)"
  >
    <div v-if="fraction == null" class="endless" />
    <div v-else :style="{ scale: `${fraction} 1` }" />
  </div>
</template>

<style scoped>
.track {
  flex: none;
  height: var(--thickness, 0.5rem);
  overflow: hidden;
  border-radius: 1rem;
  background: var(--line);
}
.track > div {
  height: 100%;
  background: var(--bar, var(--accent));
  transform-origin: left;
  transition: scale 0.12s linear;
}
.endless {
  width: 30%;
  animation: sweep 1.4s ease-in-out infinite;
}
@keyframes sweep {
  from {
    translate: -100%;
  }
  to {
    translate: 340%;
  }
}
</style>
