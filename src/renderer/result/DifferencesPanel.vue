<script setup lang="ts">
import { computed } from 'vue'
import { statusesOf } from '../../shared/calibration/estimate.ts'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import type { Session } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import { dateTime } from '../display/format.ts'
import type { ChangeRow } from './ChangeRow.ts'
import ChangeTable from './ChangeTable.vue'

const { session, result } = defineProps<{ session: Session; result: CalibrationResult }>()

const rows = computed(() => {
  const { id, verification, reference, fromNominal, fromPrevious, truth } = session
  const all: (ChangeRow | null | undefined)[] = [
    verification && { label: reference?.label ?? 'The calibration', ...verification },
    fromNominal && { label: 'The nominal mount', change: fromNominal },
    verification
      ? null
      : fromPrevious && {
          label: `The last result, ${dateTime(fromPrevious.session.recordedAt)}`,
          link: `#/compare/${fromPrevious.session.id}/${id}`,
          ...fromPrevious.comparison,
        },
    truth?.error && { label: "The simulator's true mount", change: truth.error },
  ]
  return all.flatMap((row) => (row ? { ...row, statuses: statusesOf(result) } : []))
})
</script>

<template>
  <section class="panel stack" aria-label="Differences">
    <ChangeTable v-if="rows.length > 0" heading="Difference from" :rows />
    <p v-else-if="session.rerunOf === null" class="muted">
      Nothing to compare with yet: this rig has no nominal mount and no earlier result that passed.
    </p>
    <a v-if="session.rerunOf !== null" :href="`#/compare/${session.rerunOf}/${session.id}`"
      >Compare with session {{ session.rerunOf }}, of which this is a re-run</a
    >
    <CallOut v-for="note in session.reference?.notes" :key="note" severity="warning"
      >About the calibration that was checked: {{ note }}</CallOut
    >
  </section>
</template>
