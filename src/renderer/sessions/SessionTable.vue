<script setup lang="ts">
import { isDatedByProcessing, type SessionSummary } from '../../shared/session.ts'
import SimulatedMark from '../components/SimulatedMark.vue'
import StatusMark from '../components/StatusMark.vue'
import { clock, dateTime } from '../display/format.ts'
import { rigLabel, sourceLabel } from '../display/labels.ts'
import { sessionMark } from '../display/marks.ts'

defineProps<{ sessions: readonly SessionSummary[] }>()
/** Give it to offer ticking sessions. */
const selected = defineModel<number[]>('selected')

const kindOf = ({ mode, rerunOf, chosenRadar, radars }: SessionSummary): string =>
  [
    mode === 'verify' && 'Verify',
    rerunOf !== null && `Re-run of ${rerunOf}`,
    radars ? `${radars.length} radars` : chosenRadar,
  ]
    .filter(Boolean)
    .join(' · ')
</script>

<template>
  <table>
    <thead>
      <tr>
        <th v-if="selected" class="tick" scope="col"><span class="unseen">Select</span></th>
        <th scope="col">Rig</th>
        <th scope="col" class="verdict">Result</th>
        <th scope="col">Source</th>
        <th scope="col" class="when">Recorded</th>
        <th scope="col" class="figures length">Length</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="session in sessions" :key="session.id">
        <td v-if="selected">
          <input
            v-model="selected"
            type="checkbox"
            :value="session.id"
            :aria-label="`Select session ${session.id}`"
          />
        </td>
        <th scope="row">
          <a class="truncate" :href="`#/sessions/${session.id}`">{{ rigLabel(session.rig) }}</a>
          <p class="hint truncate">
            {{ [`Session ${session.id}`, session.operator, session.notes].filter(Boolean).join(' · ') }}
          </p>
        </th>
        <td><StatusMark :mark="sessionMark(session)" pill /></td>
        <td>
          <div class="row">
            <span class="truncate">{{ sourceLabel(session.origin) }}</span
            ><SimulatedMark v-if="session.origin.simulated" />
          </div>
          <p class="hint truncate">{{ kindOf(session) }}</p>
        </td>
        <td>
          {{ dateTime(session.recordedAt) }}
          <p v-if="isDatedByProcessing(session.origin)" class="hint">When it was processed</p>
        </td>
        <td class="figures">{{ clock(session.durationS) }}</td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  table-layout: fixed;
}
.tick {
  width: 2rem;
}
.verdict {
  width: 9rem;
}
.when {
  width: 12.5rem;
}
.length {
  width: 4rem;
}
tbody tr {
  position: relative;
}
tbody tr:hover a {
  color: var(--accent);
  text-decoration: underline;
}
a {
  display: block;
  color: inherit;
  font-weight: 600;
  text-decoration: none;
}
/* The whole row opens the session. */
a::after {
  position: absolute;
  inset: 0 0 0 2rem;
  content: '';
}
input {
  display: block;
}
/* Only the rig and its result. */
@media (width < 40rem) {
  tr > :nth-last-child(-n + 3) {
    display: none;
  }
  .verdict {
    width: 8rem;
  }
}
</style>
