<script setup lang="ts">
import { computed, ref, watchEffect } from 'vue'
import { statesAMount } from '../../shared/acceptance.ts'
import { nominalOf } from '../../shared/nominalOf.ts'
import { byRadar } from '../../shared/radars.ts'
import { asUnitOf, type RigDraft } from '../../shared/rig.ts'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import TextField from '../components/TextField.vue'
import { useQuery } from '../composables/useQuery.ts'
import { PLATFORM_CHOICES } from '../display/labels.ts'
import { nominalToValues } from '../display/nominal.ts'
import { valuesInWords } from '../display/quantities.ts'
import LimitFields from './LimitFields.vue'
import MountPriors from './MountPriors.vue'
import NominalFromFile from './NominalFromFile.vue'
import PriorFields from './PriorFields.vue'
import RadarFields from './RadarFields.vue'
import ToleranceFields from './ToleranceFields.vue'

/** It edits the draft in place; key it by the draft. */
const rig = defineModel<RigDraft>({ required: true })
const { data: models } = useQuery('model.list', () => ({}))
/** Goes up when a model's settings have replaced the typed ones. */
const adoptions = ref(0)
const { data: earlier } = useQuery('session.list', () =>
  rig.value.id === undefined ? undefined : { rigId: rig.value.id, limit: 20 },
)
const knownRadars = computed(() =>
  earlier.value?.sessions.flatMap(byRadar).flatMap(({ chosenRadar }) => chosenRadar ?? []),
)
const hasMount = ({ given, nominal }: Pick<RigDraft, 'given' | 'nominal'>) =>
  !!(valuesInWords(given) || valuesInWords(nominalToValues(nominal)))
const hadOwnMount = ref(false)
watchEffect(() => (hadOwnMount.value ||= hasMount(rig.value)))
const hasPriorsNow = () => [rig.value, ...(rig.value.radars ?? [])].some(hasMount) || !!rig.value.matcher
// Values that will shape the result are never tucked away.
const hasPriors = ref(hasPriorsNow())

function join(): void {
  const model = models.value?.find(({ name }) => name === rig.value.model?.trim())
  if (!model) return
  Object.assign(rig.value, asUnitOf(rig.value, model))
  hasPriors.value ||= hasPriorsNow()
  adoptions.value++
}
</script>

<template>
  <div class="fields identity">
    <TextField
      v-model="rig.name"
      label="Name"
      needs="Give the rig a name"
      maxlength="200"
      placeholder="Such as Survey drone 2"
      :data-first="rig.name ? undefined : ''"
    />
    <TextField v-model="rig.serial" label="Serial number" maxlength="200" placeholder="Optional" />
    <TextField
      :model-value="rig.model"
      label="Model"
      maxlength="200"
      placeholder="Optional, for many units"
      :suggestions="models?.map(({ name }) => ({ value: name, label: name }))"
      @update:model-value="rig.model = $event?.trim() ? $event : undefined"
      @change="join"
    />
  </div>
  <p v-if="rig.model" class="hint">
    All units of this model share the settings below, except the measured axes. A change here changes them
    all.
  </p>
  <SegmentedChoice v-model="rig.platform" label="Platform" :choices="PLATFORM_CHOICES" />
  <p v-if="rig.platform === 'ground'" class="hint">
    Driving cannot reveal the radar's height, and seldom its roll. Keep a tape measure at hand, or enter them
    below.
  </p>
  <div>
    <ToleranceFields v-model="rig.tolerances" />
    <p class="hint note">A run passes once every axis is known to within these (±3σ).</p>
  </div>
  <details :open="hasPriors">
    <summary>
      Nominal mount, measured axes, limits and point matcher <span class="hint">optional</span>
    </summary>
    <PriorFields :key="adoptions" v-model:matcher="rig.matcher">
      <MountPriors
        v-if="hadOwnMount || !rig.radars?.length"
        v-slot="{ setNominal }"
        v-model:nominal="rig.nominal"
        v-model:given="rig.given"
      >
        <NominalFromFile @read="(setNominal(nominalOf($event.mount)), (rig.nominalForRos = $event.forRos))" />
      </MountPriors>
      <p class="hint">On a rig with several radars, each has a nominal mount and measured axes of its own.</p>
      <RadarFields v-model="rig" :known="knownRadars" />
      <label class="row"
        ><input
          type="checkbox"
          :checked="!!rig.nominalForRos"
          @change="rig.nominalForRos = rig.nominalForRos ? undefined : {}"
        /><span
          >The nominal mount is in the axes of ROS
          <span class="hint">It is then turned for TI's serial data and for MAVLink.</span></span
        ></label
      >
      <LimitFields
        v-model="rig.limits"
        :nominal="[rig, ...(rig.radars ?? [])].find(({ nominal }) => statesAMount(nominal))?.nominal"
    /></PriorFields>
  </details>
</template>

<style scoped>
.identity {
  --count: 3;
}
.note {
  margin-top: 0.25rem;
}
</style>
