<script setup lang="ts">
import { computed, ref } from 'vue'
import SelectField from '../components/SelectField.vue'
import TextField from '../components/TextField.vue'
import { useStored } from '../composables/useQuery.ts'
import { rigLabel } from '../display/labels.ts'
import { operator } from '../display/preferences.ts'
import RigFields from '../rigs/RigFields.vue'
import { call } from '../state/connection.ts'
import { notify } from '../state/prompts.ts'
import { blankRig, draftOf, isSameRig } from '../state/rigs.ts'
import { go } from '../state/route.ts'
import { setup } from '../state/setup.ts'
import ReferenceChooser from './ReferenceChooser.vue'
import SetupFrame from './SetupFrame.vue'

const { data: rigs } = useStored('rig.list', () => ({}))
const hasReference = ref(false)
const choices = computed(() => rigs.value?.map((rig) => ({ value: rig.id, label: rigLabel(rig) })) ?? [])

function choose(id?: number): void {
  setup.rig = draftOf(rigs.value?.find((rig) => rig.id === id) ?? blankRig())
  setup.live = undefined
}

/** Here, another name or serial number means another rig. Renaming is for the Rigs page. */
async function next(): Promise<void> {
  const known = rigs.value?.find((rig) => isSameRig(rig, setup.rig))
  if (known && known.id !== setup.rig.id) {
    choose(known.id)
    notify('This rig is saved already. These are its settings.')
    return
  }
  setup.rig = await call('rig.save', { ...setup.rig, id: known?.id })
  go('#/new/source')
}
</script>

<template>
  <SetupFrame
    step="Rig"
    back="#/"
    next="Choose the source"
    :blocked="setup.mode === 'verify' && !hasReference ? 'Choose the calibration to verify.' : undefined"
    @next="next"
  >
    <section class="panel stack">
      <div class="row wrap head">
        <h2 class="title grow">Which rig is it?</h2>
        <SelectField
          v-if="choices.length > 0"
          class="saved"
          label="Saved rigs"
          none="New rig"
          :choices
          :model-value="setup.rig.id"
          @update:model-value="choose"
        />
      </div>
      <RigFields :key="setup.rig.id" v-model="setup.rig" />
    </section>
    <ReferenceChooser v-if="setup.mode === 'verify'" v-model:usable="hasReference" />
    <section class="panel fields about">
      <TextField v-model="operator" label="Operator" maxlength="200" placeholder="Optional" />
      <TextField v-model="setup.notes" label="Notes on this run" maxlength="20000" placeholder="Optional" />
    </section>
  </SetupFrame>
</template>

<style scoped>
.head .saved {
  flex-direction: row;
  align-items: baseline;
  gap: 0.625rem;
  width: calc(50% - var(--gap) / 2);
  min-width: 16rem;
  white-space: nowrap;
}
</style>
