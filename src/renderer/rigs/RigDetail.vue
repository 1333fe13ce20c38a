<script setup lang="ts">
import { ChartSpline, Crosshair, Pencil, ShieldCheck, Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import type { ListedRig } from '../../shared/rig.ts'
import EmptyState from '../components/EmptyState.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import { PLATFORM_LABELS } from '../display/labels.ts'
import { nominalToValues } from '../display/nominal.ts'
import { limitsInWords, tolerancesInWords, valuesInWords } from '../display/quantities.ts'
import { call } from '../state/connection.ts'
import { confirm } from '../state/prompts.ts'
import { beginSetup } from '../state/setup.ts'
import DriftPanel from './DriftPanel.vue'

const { rig } = defineProps<{ rig: ListedRig }>()
defineEmits<{ edit: [] }>()
const { data: drift, task } = useStored('rig.drift', () => ({ id: rig.id }))
const facts = computed(() => ({
  ...Object.fromEntries(
    (rig.radars?.length ? rig.radars : [{ ...rig, name: '' }]).flatMap(
      ({ name, nominal, given }): [string, string][] => [
        [`Nominal mount${name && ` of ${name}`}`, valuesInWords(nominalToValues(nominal))],
        [`Measured axes${name && ` of ${name}`}`, valuesInWords(given)],
      ],
    ),
  ),
  Limits: limitsInWords(rig.limits),
}))

async function remove(): Promise<void> {
  const question = {
    title: `Delete ${rig.name}?`,
    text: 'Its settings will be forgotten. It has no sessions.',
    action: 'Delete',
  }
  if (await confirm(question)) await call('rig.delete', { id: rig.id })
}
</script>

<template>
  <div class="stack">
    <section class="panel stack">
      <div class="row wrap">
        <div class="grow">
          <h2 class="title truncate" :title="rig.name">{{ rig.name }}</h2>
          <p class="muted anywhere">
            {{
              [
                rig.serial,
                rig.model && `Model ${rig.model}`,
                PLATFORM_LABELS[rig.platform].label,
                tolerancesInWords(rig.tolerances),
              ]
                .filter(Boolean)
                .join(' · ')
            }}
          </p>
        </div>
        <button v-if="rig.sessions === 0" class="button quiet" @click="remove"><Trash2 />Delete…</button>
        <button class="button quiet" @click="$emit('edit')"><Pencil />Edit…</button>
        <button class="button" @click="beginSetup({ rig, mode: 'verify' })"><ShieldCheck />Verify</button>
        <button class="button primary" @click="beginSetup({ rig }, 'source')"><Crosshair />Calibrate</button>
      </div>
      <dl v-if="Object.values(facts).some(Boolean)" class="facts">
        <template v-for="(value, name) in facts" :key="name">
          <dt>{{ name }}</dt>
          <dd>{{ value || 'None' }}</dd>
        </template>
      </dl>
    </section>
    <TaskStatus :task />
    <DriftPanel
      v-for="series in drift"
      :key="`${series.chosenRadar} ${series.simulated}`"
      :series
      :tolerances="rig.tolerances"
    />
    <div v-if="drift?.length === 0" class="panel">
      <EmptyState
        :icon="ChartSpline"
        title="No results yet"
        text="Each result of this rig is plotted here, so that a mount that creeps shows up."
      />
    </div>
  </div>
</template>
