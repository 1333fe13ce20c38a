<script setup lang="ts">
import { changeByAxis } from '../../shared/figures.ts'
import StatusMark from '../components/StatusMark.vue'
import { OUTCOME_MARKS } from '../display/marks.ts'
import { change, SHOWN_AXES } from '../display/quantities.ts'
import type { ChangeRow } from './ChangeRow.ts'

defineProps<{ heading: string; rows: ChangeRow[] }>()

function cell(
  { change: changed, statuses }: ChangeRow,
  { index, unit }: (typeof SHOWN_AXES)[number],
): string {
  const value = changeByAxis(changed)[index]
  return value === undefined || statuses?.[index] === 'unobservable' ? '–' : change(value, unit)
}
</script>

<template>
  <table class="by-axis">
    <caption class="caption">
      {{
        heading
      }}
    </caption>
    <thead>
      <tr>
        <th scope="col">{{ heading }}</th>
        <th v-for="{ short } in SHOWN_AXES" :key="short" scope="col" class="figures">
          {{ short }}
        </th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(row, i) in rows" :key="i">
        <th scope="row" class="anywhere">
          <a v-if="row.link" :href="row.link">{{ row.label }}</a>
          <template v-else>{{ row.label }}</template>
        </th>
        <td v-for="axis in SHOWN_AXES" :key="axis.index" class="figures" :data-label="axis.short">
          {{ cell(row, axis) }}
          <div v-if="row.axes">
            <StatusMark :mark="OUTCOME_MARKS[row.axes[axis.index]?.outcome ?? 'not-compared']" />
          </div>
        </td>
      </tr>
    </tbody>
  </table>
</template>
