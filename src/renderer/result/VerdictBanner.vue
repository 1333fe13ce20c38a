<script setup lang="ts">
import { computed } from 'vue'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import type { Session } from '../../shared/session.ts'
import { ACCEPTANCE_MARKS, sessionMark } from '../display/marks.ts'

const VERDICTS = {
  pass: ['Calibration passed', 'All seven axes are within tolerance, and the checks on the fit hold.'],
  incomplete: [
    'Incomplete: not ready for use',
    'Nothing contradicts the fit, but some axes are not known well enough yet.',
  ],
  fail: [
    'Failed: do not use these values',
    'The data contradict a rigid mount, or the model does not fit them.',
  ],
}
const OUTCOMES = {
  holds: 'Verified',
  moved: 'Moved: the old calibration no longer holds',
  undetermined: 'Not verified',
}

const { session, result } = defineProps<{ session: Session; result: CalibrationResult; cause?: string }>()
// A sound calibration of a mount that is outside its limits must not look, from afar, like a good unit.
const isRejected = computed(
  () => !session.verification && result.verdict === 'pass' && session.acceptance?.within === false,
)
const mark = computed(() => (isRejected.value ? ACCEPTANCE_MARKS.outside : sessionMark(session)))
const words = computed(() => {
  const { verification } = session
  if (verification && result.verdict !== 'fail') {
    const isOnlyACheck = verification.outcome === 'holds' && result.verdict !== 'pass'
    const advice = isOnlyACheck
      ? ' Go on using the calibration that was checked: this run is not a complete one.'
      : ''
    return [OUTCOMES[verification.outcome], verification.message + advice]
  }
  if (isRejected.value)
    return [
      'Calibration passed, but the mount is outside its limits',
      'The values are sound. The mount is not as drawn.',
    ]
  const hasGiven = Object.values(session.settings.given ?? {}).length > 0
  const [title, reason] = VERDICTS[result.verdict]
  return result.verdict === 'pass' && hasGiven
    ? [title, 'Every axis is within tolerance or was given, and the checks on the fit hold.']
    : [title, reason]
})
</script>

<template>
  <section class="panel row wrap banner" :data-tone="mark.tone" aria-label="Verdict">
    <component :is="mark.icon" class="inked" />
    <div class="words">
      <h2 class="title inked">{{ words[0] }}</h2>
      <p>{{ words[1] }} <b v-if="session.origin.simulated">The data are simulated.</b></p>
    </div>
    <div class="row wrap"><slot /></div>
    <p v-if="cause" class="cause anywhere"><b>Main cause:</b> {{ cause }}</p>
  </section>
</template>

<style scoped>
.banner {
  gap: 0.5rem 1rem;
  border-color: var(--ink);
  background: var(--wash);
}
.banner > svg {
  font-size: 2.5rem;
}
.words {
  flex: 1 1 20rem;
}
.cause {
  flex: 1 1 100%;
  padding-top: 0.625rem;
  border-top: 1px solid color-mix(in srgb, var(--ink) 35%, transparent);
}
@media (width < 40rem) {
  .banner > svg {
    font-size: 1.75rem;
  }
  .words {
    flex-basis: 70%;
  }
  .row > :deep(.button) {
    flex: 1 0 auto;
  }
  .banner > .row {
    order: 1;
    flex: 1 1 100%;
  }
}
</style>
