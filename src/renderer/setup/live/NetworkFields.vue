<script setup lang="ts">
import { computed } from 'vue'
import { NETWORK_MODES } from '../../../shared/linkKinds.ts'
import SelectField from '../../components/SelectField.vue'
import TextField from '../../components/TextField.vue'
import type { LinkForm } from './linkForm.ts'

const MODES = {
  udpin: { label: 'UDP: the autopilot sends to this computer', example: '127.0.0.1:14550' },
  udpout: { label: 'UDP: this computer calls the autopilot', example: '192.168.1.20:14550' },
  tcpout: { label: 'TCP: this computer calls the autopilot', example: '192.168.1.20:5760' },
  tcpin: { label: 'TCP: the autopilot calls this computer', example: '127.0.0.1:5760' },
}
const CHOICES = NETWORK_MODES.map((value) => ({ value, label: MODES[value].label }))

const link = defineModel<LinkForm>({ required: true })
const hint = computed(() =>
  link.value.mode.endsWith('in')
    ? 'Where this computer listens. 127.0.0.1 hears only its own programs; 0.0.0.0 hears every network.'
    : 'Of the autopilot, or of the computer that passes its messages on.',
)
</script>

<template>
  <SelectField v-model="link.mode" label="Connection" :choices="CHOICES" />
  <TextField
    v-model="link.address"
    label="Address and port"
    needs="Enter the address and the port"
    :placeholder="`Such as ${MODES[link.mode].example}`"
    :hint
  />
</template>
