<script setup lang="ts">
import { Activity, OctagonX } from '@lucide/vue'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import { isGoing, run } from '../state/run.ts'
import { leaveRun } from './actions.ts'
import LiveCheckStep from './LiveCheckStep.vue'
import MoveStep from './MoveStep.vue'
</script>

<template>
  <LiveCheckStep v-if="run.state?.phase === 'check'" :state="run.state" />
  <MoveStep v-else-if="run.state && isGoing(run.state)" :key="run.state.sessionId" :state="run.state" />
  <PageFrame v-else-if="run.state?.error" title="The run stopped">
    <EmptyState
      data-tone="bad"
      role="alert"
      :icon="OctagonX"
      title="The run could not go on"
      :text="run.state.error"
    >
      <button class="button primary" @click="leaveRun">Try again</button>
      <a class="button" href="#/sessions">See what was recorded</a>
    </EmptyState>
  </PageFrame>
  <PageFrame v-else-if="run.isKnown" title="Calibrate">
    <EmptyState :icon="Activity" title="No run is going" text="Runs that have ended are kept under Sessions.">
      <a class="button primary" href="#/">Start a run</a>
      <a class="button" href="#/sessions">Sessions</a>
    </EmptyState>
  </PageFrame>
</template>
