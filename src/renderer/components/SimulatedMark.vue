<script setup lang="ts">
import { FlaskConical } from '@lucide/vue'
import StatusMark from './StatusMark.vue'
</script>

<template>
  <StatusMark :mark="{ label: 'Simulated', icon: FlaskConical, tone: 'simulated' }" pill />
</template>
