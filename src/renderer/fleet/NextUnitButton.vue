<script setup lang="ts">
import { StepForward } from '@lucide/vue'
import { shallowRef } from 'vue'
import type { RigDraft } from '../../shared/rig.ts'
import type { SessionSummary } from '../../shared/session.ts'
import { storedRig } from '../state/rigs.ts'
import NextUnitDialog from './NextUnitDialog.vue'

defineOptions({ inheritAttrs: false })
/** The unit that came last, and its run if it has had one. */
const { rigId } = defineProps<{ rigId: number; session: SessionSummary | null }>()
const last = shallowRef<RigDraft>()
const open = async () => (last.value = await storedRig(rigId))
</script>

<template>
  <button class="button" v-bind="$attrs" @click="open"><StepForward />Next unit…</button>
  <NextUnitDialog v-if="last" :last :session @close="last = undefined" />
</template>
