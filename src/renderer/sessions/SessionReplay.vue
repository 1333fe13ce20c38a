<script setup lang="ts">
import { Clapperboard, Pause, Play } from '@lucide/vue'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Frame } from '../../shared/run.ts'
import type { Session } from '../../shared/session.ts'
import EmptyState from '../components/EmptyState.vue'
import StatusMark from '../components/StatusMark.vue'
import { clock } from '../display/format.ts'
import { sessionMark } from '../display/marks.ts'
import { trailOf } from '../display/trail.ts'
import InstrumentBoard from '../instruments/InstrumentBoard.vue'
import { radarInRun } from '../radars/shownRadars.ts'
import TopView from '../radars/TopView.vue'
import EstimateInWords from '../run/EstimateInWords.vue'
import StagePanel from '../run/StagePanel.vue'
import { call } from '../state/connection.ts'

const STEP_S = 0.5

const { session } = defineProps<{ session: Session }>()
const radar = defineModel<number>('radar')
const startS = session.history[0]?.elapsedS ?? 0
const endS = Math.ceil((session.history.at(-1)?.elapsedS ?? 0) / STEP_S) * STEP_S
const timeS = ref(endS)
const frames = shallowRef<(Frame | null)[]>([])
const frame = computed(() => frames.value[session.radar ?? 0])
const radars = computed(() =>
  session.radars?.map(({ name }, i) => (frames.value[i] ? radarInRun(name, frames.value[i]) : { name })),
)
const isPlaying = ref(false)
const trail = computed(() =>
  session.calibration
    ? trailOf(session.calibration.trajectory, session.durationS)
    : session.history.flatMap(({ elapsedS, pose }) => (pose ? { elapsedS, positionM: pose.positionM } : [])),
)

// The service answers in order, so the last frame to arrive is the last one asked for.
watch(
  timeS,
  async (now) => {
    const moment = { id: session.id, elapsedS: Math.max(startS, now) }
    frames.value = await Promise.all(
      (session.radars ?? [session]).map((_, i) => call('session.frame', { ...moment, radar: i })),
    )
  },
  { immediate: true },
)
watch(isPlaying, (playing, _, onCleanup) => {
  if (!playing) return
  if (timeS.value >= endS) timeS.value = 0
  const timer = setInterval(() => (isPlaying.value = (timeS.value += STEP_S) < endS), 1000 * STEP_S)
  onCleanup(() => clearInterval(timer))
})
</script>

<template>
  <InstrumentBoard
    v-if="frame"
    :frame
    :history="session.history"
    :trail
    :settings="session.settings"
    :known-directions="session.calibration?.result.directions"
    is-scrubbed
  >
    <template v-if="radars" #overview><TopView v-model="radar" :radars /></template>
    <template #default="{ pictured }"
      ><StagePanel :title="clock(Math.min(timeS, session.durationS))" class="figures-only" is-quiet>
        <div class="row">
          <button
            class="button icon"
            :aria-label="isPlaying ? 'Pause' : 'Play'"
            @click="isPlaying = !isPlaying"
          >
            <component :is="isPlaying ? Pause : Play" />
          </button>
          <input
            v-model.number="timeS"
            class="grow"
            type="range"
            aria-label="Time"
            :aria-valuetext="clock(timeS)"
            min="0"
            :max="endS"
            :step="STEP_S"
          />
          <span class="figures muted">{{ clock(session.durationS) }}</span>
        </div>
        <p class="row muted">
          This is the live estimate as it stood then. The run's result:
          <StatusMark :mark="sessionMark(session)" />
        </p>
        <EstimateInWords :findings="frame.findings" :pictured /> </StagePanel
    ></template>
  </InstrumentBoard>
  <EmptyState
    v-else-if="session.history.length === 0"
    :icon="Clapperboard"
    title="No history to replay"
    text="This session was stored without its live estimates. Re-run it to get them."
  />
</template>

<style scoped>
.figures-only {
  font-variant-numeric: tabular-nums;
}
</style>
