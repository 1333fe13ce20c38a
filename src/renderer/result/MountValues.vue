<script setup lang="ts">
import { computed } from 'vue'
import { describeMount } from '../../shared/calibration/describe.ts'
import { isSettled, mountOf } from '../../shared/calibration/estimate.ts'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import { scanDelayNote } from '../../shared/explain/flaws.ts'
import { toRollPitchYaw } from '../../shared/math/rotation.ts'
import { sentence } from '../display/format.ts'
import { amount, CENTIMETRES, DEGREES, MILLISECONDS } from '../display/quantities.ts'
import MountView from '../scene/MountView.vue'

const { result } = defineProps<{ result: CalibrationResult }>()
const mount = computed(() => mountOf(result))
const words = computed(() => describeMount(mount.value, result.directions))
const isKnown = (statuses: readonly string[]) => !statuses.includes('unobservable')

const unrevealed = (statuses: readonly string[]) =>
  `The motion revealed ${statuses.some((status) => isKnown([status])) ? 'only part' : 'nothing'} of it`

/** A value that is only the prior is not shown at all, and one short of its tolerance says so. */
const groups = computed(() => {
  const { rotation, translation, timeOffset, verdict } = result
  const angles = toRollPitchYaw(mount.value.rotation)
  const hasRotation = rotation.status.some((status) => status !== 'unobservable')
  return [
    {
      title: result.vehicle ? 'Rotation against the IMU' : 'Rotation',
      statuses: rotation.status,
      words: words.value.rotation,
      values: ['Roll', 'Pitch', 'Yaw'].map((label, i) => ({
        label,
        text: hasRotation ? amount(angles[i] ?? 0, DEGREES) : undefined,
      })),
    },
    {
      title: 'Lever arm',
      statuses: translation.status,
      words: words.value.translation,
      values: translation.status.map((status, i) => ({
        label: 'xyz'.charAt(i),
        text: isKnown([status]) ? amount(translation.m[i] ?? 0, CENTIMETRES) : undefined,
      })),
    },
    {
      title: 'Time offset',
      statuses: [timeOffset.status],
      words: words.value.timeOffset,
      note: scanDelayNote(result),
      values: [
        {
          label: 'IMU − radar',
          text: isKnown([timeOffset.status]) ? amount(timeOffset.s, MILLISECONDS) : undefined,
        },
      ],
    },
  ].map((group) => ({
    ...group,
    doubt: verdict === 'fail' ? 'not trusted' : group.statuses.every(isSettled) ? undefined : 'not settled',
  }))
})
</script>

<template>
  <section class="panel mount" aria-label="The mount">
    <div class="stack values">
      <div v-for="group in groups" :key="group.title" :class="{ doubtful: group.doubt }">
        <h2 class="caption">
          {{ group.title
          }}<span v-if="group.doubt" class="inked" :data-tone="result.verdict === 'fail' ? 'bad' : 'caution'">
            · {{ group.doubt }}</span
          >
        </h2>
        <p class="said">{{ isKnown(group.statuses) ? sentence(group.words) : unrevealed(group.statuses) }}</p>
        <dl>
          <div v-for="{ label, text } in group.values" :key="label" class="row">
            <dt class="hint">{{ label }}</dt>
            <dd class="figures">{{ text ?? 'unknown' }}</dd>
          </div>
        </dl>
        <p v-if="group.note" class="hint">{{ group.note }}</p>
      </div>
    </div>
    <div v-if="result.directions && isKnown(result.rotation.status)" class="stack picture">
      <MountView class="grow" :mount :directions="result.directions" />
      <p class="hint">Seen from behind: {{ words.frame }}. Does it match your rig?</p>
    </div>
  </section>
</template>

<style scoped>
.mount {
  display: flex;
  flex-wrap: wrap;
  gap: 1rem;
}
.values {
  flex: 1 1 24rem;
  justify-content: space-between;
  gap: 1rem;
}
.picture {
  flex: 1 1 14rem;
  gap: 0.25rem;
  min-height: 14rem;
}
.said {
  margin-block: 0.125rem 0.25rem;
  font-size: var(--large);
  font-weight: 600;
  line-height: 1.25;
}
dl {
  display: flex;
  flex-wrap: wrap;
  gap: 0.375rem;
}
dl > .row {
  align-items: baseline;
  padding: 0.25rem 0.625rem;
  border-radius: 0.375rem;
  background: var(--raised);
}
dd {
  font-size: 1rem;
  font-weight: 550;
}
.doubtful :is(dd, .said) {
  color: var(--muted);
  font-weight: 400;
}
</style>
