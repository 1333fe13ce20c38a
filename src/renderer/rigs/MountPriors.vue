<script setup lang="ts">
import { ref, watch } from 'vue'
import type { RigDraft } from '../../shared/rig.ts'
import MountFields from '../components/MountFields.vue'
import { nominalToValues, valuesToNominal } from '../display/nominal.ts'

const nominal = defineModel<RigDraft['nominal']>('nominal')
const given = defineModel<RigDraft['given']>('given')

// The typed angles are kept as typed: a round trip through the quaternion could rewrite them under the cursor.
const typed = ref(nominalToValues(nominal.value))
watch(typed, (values) => (nominal.value = valuesToNominal(values)))
</script>

<template>
  <MountFields
    v-model="typed"
    label="Nominal mount"
    hint="From the drawing. The result is compared with it; it never overrules the data."
  />
  <slot :set-nominal="(mount: RigDraft['nominal']) => (typed = nominalToValues(mount))" />
  <MountFields
    v-model="given"
    label="Measured axes"
    hint="Held fixed. Fill in only what you have measured."
  />
</template>
