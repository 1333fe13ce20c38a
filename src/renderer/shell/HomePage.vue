<script setup lang="ts">
import { Cable, ChevronRight, FileChartLine, Play, ShieldCheck } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Platform } from '../../shared/calibration/settings.ts'
import { demonstrate, REPERTOIRES } from '../../shared/motion/manoeuvres.ts'
import PageFrame from '../components/PageFrame.vue'
import SegmentedChoice from '../components/SegmentedChoice.vue'
import SimulatedMark from '../components/SimulatedMark.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import { PLATFORM_CHOICES } from '../display/labels.ts'
import ManoeuvreAnimation from '../scene/ManoeuvreAnimation.vue'
import SessionTable from '../sessions/SessionTable.vue'
import { COMMANDS } from '../state/commands.ts'
import { beginSetup, startPractice } from '../state/setup.ts'
import { useTask } from '../state/useTask.ts'

const STARTS = [
  {
    title: 'Calibrate a live rig',
    text: 'Connect the sensors, and follow the spoken guidance.',
    icon: Cable,
    start: () => beginSetup({ sourceKind: 'live' }),
  },
  {
    title: 'Calibrate a recording',
    text: 'A bag, MCAP or CSV. You can drop it on this window.',
    icon: FileChartLine,
    start: () => beginSetup({ sourceKind: 'recording' }),
  },
  {
    title: 'Verify a mount',
    text: 'A short run tells whether a calibration still holds.',
    icon: ShieldCheck,
    start: COMMANDS.verify,
  },
]
const STEPS = {
  Rig: 'Name it, and say what carries it. No starting guess is needed.',
  Source: 'Live sensors, a recording or the practice rig.',
  Check: 'Faults in the data are named, each with its remedy.',
  Move: 'Follow one large instruction at a time, until it says stop.',
  Result: 'A verdict, the mount in words, and exports for your software.',
}

const platform = ref<Platform>('handheld')
const hasSeveral = ref(false)
const sample = computed(
  () =>
    REPERTOIRES[platform.value].manoeuvres.slice(0, 1).map((first) => demonstrate(platform.value, first))[0],
)
const starting = useTask()
const isPointedAt = ref(false)
const { data: recent } = useStored('session.list', () => ({ limit: 3 }))
</script>

<template>
  <PageFrame title="Boresight">
    <template #marks><p class="muted truncate">Radar–IMU mount calibration</p></template>
    <div class="starts">
      <section class="panel practice" @pointerenter="isPointedAt = true" @pointerleave="isPointedAt = false">
        <div class="stack">
          <div><SimulatedMark /></div>
          <h2>Try the practice rig</h2>
          <p class="muted">
            See a whole calibration in under two minutes, from the first instruction to the exported file. It
            needs no hardware.
          </p>
          <SegmentedChoice v-model="platform" label="Platform" hide-label :choices="PLATFORM_CHOICES" />
          <label v-if="platform === 'ground'" class="row"
            ><input v-model="hasSeveral" type="checkbox" />With four radars</label
          >
          <button
            class="button primary big"
            :disabled="starting.busy"
            @click="starting.run(() => startPractice(platform, platform === 'ground' && hasSeveral))"
          >
            <Play />Start practice run
          </button>
          <TaskStatus :task="starting" />
        </div>
        <ManoeuvreAnimation
          v-if="sample"
          :key="sample.id"
          :platform
          :manoeuvre="sample"
          label="one of the manoeuvres"
          :is-still="!isPointedAt"
        />
      </section>
      <div class="stack">
        <button
          v-for="{ title, text, icon, start } in STARTS"
          :key="title"
          class="panel row start"
          @click="start"
        >
          <span class="emblem"><component :is="icon" /></span>
          <span class="grow"
            ><b>{{ title }}</b
            ><br /><span class="muted">{{ text }}</span></span
          >
          <ChevronRight class="muted" />
        </button>
      </div>
    </div>
    <section v-if="recent?.total" class="panel stack recent">
      <div class="row">
        <h2 class="grow">Recent sessions</h2>
        <a href="#/sessions">All sessions</a>
      </div>
      <SessionTable :sessions="recent.sessions" />
    </section>
    <section v-else-if="recent" class="panel stack">
      <div class="row">
        <h2 class="grow">How a calibration goes</h2>
        <a href="#/guide">Field guide</a>
      </div>
      <ol class="columns steps">
        <li v-for="(text, step, i) in STEPS" :key="step">
          <b
            ><span class="figures">{{ i + 1 }}</span> {{ step }}</b
          >
          <p class="muted">{{ text }}</p>
        </li>
      </ol>
    </section>
  </PageFrame>
</template>

<style scoped>
.starts {
  display: grid;
  flex: 1;
  grid-template-columns: minmax(0, 2fr) minmax(0, 1fr);
  gap: var(--gap);
  max-height: 44rem;
}
.practice {
  display: grid;
  grid-template-columns: 25rem minmax(0, 1fr);
  gap: 0.5rem;
  padding: 1.5rem 1rem 1.5rem 2rem;
}
.practice > .stack {
  justify-content: center;
}
.practice h2 {
  font-size: 2.25rem;
  letter-spacing: -0.02em;
  line-height: 1.1;
}
.practice p {
  margin-bottom: 0.5rem;
  font-size: 1rem;
}
.start {
  flex: 1;
  gap: 1rem;
  text-align: left;
}
.start:hover {
  border-color: var(--accent);
}
.start b {
  font-size: var(--large);
}
.emblem {
  display: flex;
  padding: 0.7rem;
  border-radius: var(--radius-panel);
  background: var(--accent-wash);
  color: var(--accent);
  font-size: 1.25rem;
}
.recent {
  padding-bottom: 0.25rem;
}
.steps {
  --column: 10rem;
  gap: 1.25rem;
}
.steps li {
  padding-top: 0.625rem;
  border-top: 2px solid var(--line);
}
.steps .figures {
  margin-right: 0.25rem;
  color: var(--accent);
}
@media (width < 64rem) {
  .starts {
    grid-template-columns: minmax(0, 1fr);
    max-height: none;
  }
}
@media (width < 40rem) {
  .practice {
    grid-template-columns: minmax(0, 1fr);
    padding: 1rem;
  }
  .practice > :not(.stack) {
    display: none;
  }
}
</style>
