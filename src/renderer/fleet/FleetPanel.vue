<script setup lang="ts">
import { Download } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '../../shared/figures.ts'
import { centreInWords, fleetTitle, SPREAD_LABELS, tallyInWords, type Fleet } from '../../shared/fleet.ts'
import SimulatedMark from '../components/SimulatedMark.vue'
import StatusMark from '../components/StatusMark.vue'
import { recordedOn, rigLabel } from '../display/labels.ts'
import { UNIT_MARKS } from '../display/marks.ts'
import { amount, change, SHOWN_AXES } from '../display/quantities.ts'
import { call } from '../state/connection.ts'
import { deliver } from '../state/files.ts'
import NextUnitButton from './NextUnitButton.vue'

const { fleet } = defineProps<{ fleet: Fleet }>()
const newest = computed(() => fleet.units.toSorted((a, b) => (b.session?.id ?? 0) - (a.session?.id ?? 0))[0])
const rows = computed(() =>
  fleet.units.map((unit) => {
    const { rig, session, acceptance } = unit
    return {
      ...unit,
      label: rig.name === fleet.name && rig.serial ? rig.serial : rigLabel(rig),
      link: session ? `#/sessions/${session.id}` : `#/rigs/${rig.id}`,
      within: acceptance ? [...acceptance.rotation.within, ...acceptance.translation.within] : [],
    }
  }),
)
const cell = (value: number | null | undefined, { unit }: (typeof SHOWN_AXES)[number], show = change) =>
  typeof value === 'number' ? show(value, unit) : '–'
const save = async () => deliver(await call('fleet.export', { name: fleet.name }))
</script>

<template>
  <section class="panel stack" :aria-label="fleetTitle(fleet) + (fleet.simulated ? ' (simulated)' : '')">
    <div class="row wrap">
      <div class="grow words">
        <h2 class="title anywhere">{{ fleetTitle(fleet) }} <SimulatedMark v-if="fleet.simulated" /></h2>
        <p class="muted">{{ counted(fleet.units.length, 'unit') }}: {{ tallyInWords(fleet) }}.</p>
      </div>
      <button class="button" @click="save"><Download />Export CSV</button>
      <NextUnitButton v-if="newest" :rig-id="newest.rig.id" :session="newest.session" />
    </div>
    <table class="by-axis">
      <thead>
        <tr>
          <th scope="col">Unit</th>
          <th scope="col">Latest status</th>
          <th v-for="{ short } in SHOWN_AXES" :key="short" scope="col" class="figures">{{ short }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ rig, label, link, session, status, differences, within } in rows" :key="rig.id">
          <th scope="row" class="anywhere">
            <a :href="link">{{ label }}</a>
            <p v-if="session" class="hint">
              {{ [recordedOn(session), session.operator].filter(Boolean).join(' · ') }}
            </p>
          </th>
          <td><StatusMark :mark="UNIT_MARKS[status]" pill /></td>
          <td
            v-for="axis in SHOWN_AXES"
            :key="axis.index"
            class="figures"
            :class="{ outside: within[axis.index] === false }"
            :data-label="axis.short"
          >
            {{ cell(differences[axis.index], axis) }}
            <span v-if="within[axis.index] === false" class="unseen">, outside its limit</span>
          </td>
        </tr>
      </tbody>
      <tfoot v-if="fleet.spread.count > 1">
        <tr v-for="(label, key) in SPREAD_LABELS" :key>
          <th scope="row" colspan="2">{{ label }}</th>
          <td v-for="axis in SHOWN_AXES" :key="axis.index" class="figures" :data-label="axis.short">
            {{ cell(fleet.spread[key][axis.index], axis, key === 'sd' ? amount : change) }}
          </td>
        </tr>
      </tfoot>
    </table>
    <p class="hint">
      {{ centreInWords(fleet) }}
      <template v-if="fleet.spread.count > 1"
        >The spread is of the {{ fleet.spread.count }} whose calibration passed.</template
      >
    </p>
  </section>
</template>

<style scoped>
.words {
  flex-basis: 16rem;
}
td {
  position: relative;
}
.outside {
  color: var(--bad);
  font-weight: 700;
}
tfoot {
  border-top: 2px solid var(--edge);
  color: var(--muted);
}
tfoot :is(th, td) {
  padding-block: 0.25rem;
}
</style>
