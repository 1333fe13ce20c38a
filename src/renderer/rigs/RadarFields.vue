<script setup lang="ts">
import { Plus, Trash2 } from '@lucide/vue'
import { computed, toRaw } from 'vue'
import { nominalOf } from '../../shared/nominalOf.ts'
import { radarKey } from '../../shared/origin.ts'
import type { RigDraft } from '../../shared/rig.ts'
import TextField from '../components/TextField.vue'
import MountPriors from './MountPriors.vue'
import NominalFromFile from './NominalFromFile.vue'

type Radar = NonNullable<RigDraft['radars']>[number]

/** It edits the draft in place. `known` are the names of radars that the rig has been seen with. */
const { known = [] } = defineProps<{ known?: readonly string[] }>()
const rig = defineModel<RigDraft>({ required: true })
const radars = computed(() => rig.value.radars ?? [])
const offered = computed(() =>
  [...new Set(known.map(radarKey))].filter(
    (name) => !radars.value.some((radar) => radarKey(radar.name) === name),
  ),
)

// Each radar's fields hold what was typed, so they must stay with it when another is removed.
const keys = new Map<Radar, number>()
const keyOf = (radar: Radar) => keys.get(toRaw(radar)) ?? keys.set(toRaw(radar), keys.size).size - 1

const add = (name = '') => (rig.value.radars = [...radars.value, { name }])
const remove = (gone: Radar) => (rig.value.radars = radars.value.filter((radar) => radar !== gone))
</script>

<template>
  <div class="stack">
    <div
      v-for="(radar, i) in radars"
      :key="keyOf(radar)"
      class="stack radar"
      role="group"
      :aria-label="`Radar ${i + 1}`"
    >
      <TextField
        v-model="radar.name"
        label="Radar's name"
        hint="Its topic or file. The words that tell it from the others are enough, such as front_left."
        needs="Give the radar a name"
        maxlength="4096"
      >
        <button type="button" class="button quiet" @click="remove(radar)"><Trash2 />Remove</button>
      </TextField>
      <MountPriors v-slot="{ setNominal }" v-model:nominal="radar.nominal" v-model:given="radar.given">
        <NominalFromFile @read="(setNominal(nominalOf($event.mount)), (rig.nominalForRos = $event.forRos))" />
      </MountPriors>
    </div>
    <div class="row wrap">
      <button v-for="name in offered" :key="name" type="button" class="button" @click="add(name)">
        <Plus /><span class="truncate">Add {{ name }}</span>
      </button>
      <button type="button" class="button" @click="add()"><Plus />Add a radar</button>
    </div>
  </div>
</template>

<style scoped>
.radar {
  padding: 0.75rem;
  border: 1px solid var(--line);
  border-radius: var(--radius);
}
.wrap > .button {
  max-width: 100%;
}
</style>
