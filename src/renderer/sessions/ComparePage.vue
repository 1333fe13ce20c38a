<script setup lang="ts">
import { ArrowLeftRight, FileQuestionMark } from '@lucide/vue'
import { computed, ref } from 'vue'
import { sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import { SIGMAS_TO_CONVERGE } from '../../shared/calibration/settings.ts'
import { changeByAxis } from '../../shared/figures.ts'
import { radians } from '../../shared/math/units.ts'
import CallOut from '../components/CallOut.vue'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import StatusMark from '../components/StatusMark.vue'
import { useStored } from '../composables/useQuery.ts'
import { dateTime, sentence } from '../display/format.ts'
import { rigLabel } from '../display/labels.ts'
import { OUTCOME_MARKS, VERDICT_MARKS } from '../display/marks.ts'
import { revealedValues } from '../display/nominal.ts'
import {
  amount,
  CENTIMETRES,
  change,
  DEGREES,
  margin,
  SHOWN_AXES,
  valuesInWords,
} from '../display/quantities.ts'
import RadarChoice from '../radars/RadarChoice.vue'
import { route } from '../state/route.ts'

const AGREEMENT = {
  holds: 'Agree',
  moved: 'Differ',
  undetermined: 'Cannot tell',
  'not-compared': 'Not compared',
}
const HEADLINES = {
  holds: 'The two agree, within tolerance',
  moved: 'The two differ',
  undetermined: 'It cannot be told whether they agree',
}

const [a, b] = [Number(route.value[1]), Number(route.value[2])]
const { data: all, task } = useStored('session.compare', () => ({ a, b }))
const radars = computed(() =>
  all.value?.radars?.map(({ b: { session }, comparison: { outcome } }) => ({
    name: session.chosenRadar ?? 'The radar',
    mark: { ...OUTCOME_MARKS[outcome], label: AGREEMENT[outcome] },
  })),
)
const picked = ref<number>()
const radar = computed(
  () =>
    picked.value ??
    all.value?.radars?.findIndex((each) => each.b.session.radar === all.value?.b.session.radar),
)
const data = computed(() => all.value?.radars?.[radar.value ?? 0] ?? all.value)

const sides = computed(() => (data.value ? [data.value.a, data.value.b] : []))
const hasFailed = computed(() => sides.value.some(({ session }) => session.verdict === 'fail'))
const isPartial = computed(() =>
  sides.value.some(({ estimate }) => statusesOf(estimate).includes('unobservable')),
)
const outcome = computed(() => data.value?.comparison.outcome ?? 'undetermined')
const rows = computed(() =>
  SHOWN_AXES.map(({ index, label, unit }) => {
    const isSeen = sides.value.map(({ estimate }) => statusesOf(estimate)[index] !== 'unobservable')
    const judged = data.value?.comparison.axes[index]?.outcome ?? 'undetermined'
    return {
      label,
      margins: sides.value.map(({ estimate }, i) =>
        isSeen[i] ? margin(sigmasOf(estimate)[index] ?? 0, unit, SIGMAS_TO_CONVERGE) : 'unknown',
      ),
      difference: isSeen.every(Boolean)
        ? change(changeByAxis(data.value?.comparison.change ?? {})[index] ?? 0, unit)
        : '–',
      mark: { ...OUTCOME_MARKS[judged], label: AGREEMENT[judged] },
    }
  }),
)
</script>

<template>
  <PageFrame title="Compare two sessions" layout="narrow">
    <template #tools
      ><a class="button quiet" :href="`#/compare/${b}/${a}`"><ArrowLeftRight />Swap</a></template
    >
    <template v-if="data">
      <RadarChoice v-if="radars" :model-value="radar" :radars @update:model-value="picked = $event" />
      <div class="columns">
        <section v-for="({ session, estimate }, i) in sides" :key="i" class="panel stack side">
          <div class="row">
            <h2 class="grow truncate">
              {{ 'AB'[i] }} · <a :href="`#/sessions/${session.id}`">Session {{ session.id }}</a>
            </h2>
            <SimulatedMark v-if="session.origin.simulated" />
            <StatusMark v-if="session.verdict" :mark="VERDICT_MARKS[session.verdict]" pill />
          </div>
          <p class="muted truncate">{{ rigLabel(session.rig) }} · {{ dateTime(session.recordedAt) }}</p>
          <p>
            {{ sentence(valuesInWords(revealedValues(estimate))) || 'The motion revealed nothing.' }}
          </p>
        </section>
      </div>
      <CallOut v-if="data.a.session.rig.id !== data.b.session.rig.id"
        >These are results of two different rigs.</CallOut
      >
      <section class="panel stack">
        <div :data-tone="OUTCOME_MARKS[outcome].tone">
          <h2 class="row title inked">
            <component :is="OUTCOME_MARKS[outcome].icon" />{{ HEADLINES[outcome] }}
          </h2>
          <p v-if="hasFailed" class="muted">A run that failed cannot vouch for its values.</p>
          <p v-else-if="isPartial" class="muted">
            An axis that one of them did not reveal cannot be compared.
          </p>
          <p v-else class="muted">
            They lie {{ amount(radians(data.comparison.change.angleDeg), DEGREES) }} and
            {{ amount(data.comparison.change.distanceM, CENTIMETRES) }} apart.
          </p>
        </div>
        <table>
          <thead>
            <tr>
              <th scope="col">Axis</th>
              <th
                v-for="name in [
                  'B less A',
                  `${SIGMAS_TO_CONVERGE}σ of A`,
                  `${SIGMAS_TO_CONVERGE}σ of B`,
                  'Judgement',
                ]"
                :key="name"
                scope="col"
                class="figures"
              >
                {{ name }}
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="{ label, margins, difference, mark } in rows" :key="label">
              <th scope="row">{{ label }}</th>
              <td class="figures">
                <b>{{ difference }}</b>
              </td>
              <td v-for="(text, i) in margins" :key="i" class="figures muted">{{ text }}</td>
              <td class="figures"><StatusMark :mark /></td>
            </tr>
          </tbody>
        </table>
      </section>
    </template>
    <EmptyState
      v-else-if="task.error"
      :icon="FileQuestionMark"
      title="These cannot be compared"
      :text="task.error"
    >
      <a class="button" href="#/sessions">All sessions</a>
    </EmptyState>
  </PageFrame>
</template>

<style scoped>
.side {
  gap: 0.25rem;
}
</style>
