<script setup lang="ts">
import { FileChartLine, FileUp } from '@lucide/vue'
import { computed, ref, watch, watchEffect } from 'vue'
import { shownPath } from '../../../shared/paths.ts'
import type { Candidate, SensorSurvey } from '../../../shared/RecordingRequest.ts'
import CallOut from '../../components/CallOut.vue'
import EmptyState from '../../components/EmptyState.vue'
import TaskStatus from '../../components/TaskStatus.vue'
import { useQuery } from '../../composables/useQuery.ts'
import { baseName } from '../../display/format.ts'
import { streamLabel } from '../../display/labels.ts'
import RadarFields from '../../rigs/RadarFields.vue'
import { openPaths } from '../../state/commands.ts'
import { appInfo } from '../../state/connection.ts'
import { chooseFiles, type FilePurpose } from '../../state/files.ts'
import { setup } from '../../state/setup.ts'
import ReadingOptions from './ReadingOptions.vue'
import SensorCard from './SensorCard.vue'

/** What is still to be settled before the recording can be read. */
const lacks = defineModel<string>('lacks')
const { data, task } = useQuery(
  'recording.survey',
  () => setup.recording && { request: setup.recording, rigId: setup.rig.id },
  150,
)

const paths = computed(() => {
  const { path, imuFile, radarFile } = setup.recording ?? {}
  return [path, imuFile, radarFile].flatMap((name) => name ?? [])
})

const rememberedFor = ref<string>()
watch(data, (now) => {
  if (!now) return
  if (now.usedRememberedLayout) {
    setup.recording = now.request
    rememberedFor.value = paths.value.join()
  }
  const stillOffered = (chosen: Candidate[], { needs, choices }: SensorSurvey) =>
    needs === 'choice' ? choices.filter(({ name }) => chosen.some((other) => other.name === name)) : []
  const { radar } = now.survey
  setup.radars = stillOffered(setup.radars.length > 1 ? radar.choices : setup.radars, radar)
  setup.imus = stillOffered(setup.imus, now.survey.imu)
})

// A rig that was last run with all of its radars is offered that again.
const { data: earlier } = useQuery('session.list', () => ({ rigId: setup.rig.id, limit: 1 }))
watch([data, earlier], ([now, before]) => {
  const isOpen = now?.survey.radar.needs === 'choice' && setup.radars.length === 0
  if (isOpen && setup.rig.id !== undefined && before?.sessions[0]?.radars)
    setup.radars = now.survey.radar.choices
})

function whatIsLacking(): string | undefined {
  if (!setup.recording) return 'Choose a recording.'
  if (task.busy) return 'Looking into the recording…'
  if (!data.value) return 'This recording cannot be read as it is.'
  const { radar, imu } = data.value.survey
  for (const [name, { needs }, chosen] of [
    ['radar', radar, setup.radars],
    ['IMU', imu, setup.imus],
  ] as const) {
    if (needs === 'missing') return `There is no ${name} data yet.`
    if (needs === 'mapping') return `Map the ${name}'s fields.`
    if (needs === 'choice' && chosen.length === 0) return `Choose the ${name}.`
  }
  return undefined
}
watchEffect(() => (lacks.value = whatIsLacking()))

// It stays open once the option has done its work, so that it does not close under the user's hands.
const wasAsked = ref(false)
watchEffect(() => (wasAsked.value ||= !!task.error?.includes('“')))

const isMapping = computed(() =>
  (['radar', 'imu'] as const).some(
    (sensor) => data.value?.survey[sensor].needs === 'mapping' || setup.recording?.[`${sensor}Fields`],
  ),
)

const choose = async (purpose: FilePurpose) => openPaths(await chooseFiles(purpose))
</script>

<template>
  <section class="panel" :class="setup.recording ? 'row wrap chosen' : 'zone'" aria-label="Recording">
    <template v-if="setup.recording">
      <FileChartLine />
      <div class="grow">
        <h2 class="truncate">{{ paths.map(shownPath).map(baseName).join(' and ') }}</h2>
        <p class="hint truncate" :title="shownPath(paths[0] ?? '')">
          {{ [data?.survey.format, shownPath(paths[0] ?? '')].filter(Boolean).join(' · ') }}
        </p>
      </div>
    </template>
    <EmptyState
      v-else
      :icon="FileUp"
      title="Drop a recording here"
      text="A ROS 1 bag, an MCAP file, a rosbag2 or CSV folder, or an IMU's file (such as a ULog) together with a radar's."
    />
    <div class="row">
      <button
        type="button"
        class="button"
        :class="{ primary: !setup.recording }"
        @click="choose('recording')"
      >
        {{ setup.recording ? 'Choose another…' : 'Choose a recording…' }}
      </button>
      <button v-if="appInfo?.door === 'desktop'" type="button" class="button" @click="choose('folder')">
        Choose a folder…
      </button>
    </div>
  </section>
  <template v-if="setup.recording">
    <TaskStatus :task :label="data ? undefined : 'Looking into the recording'" />
    <CallOut v-if="rememberedFor === paths.join()"
      >It is read with the layout remembered for this rig.</CallOut
    >
    <div v-if="data" :class="isMapping ? 'stack' : 'columns'">
      <SensorCard
        v-model:request="setup.recording"
        v-model:chosen="setup.radars"
        sensor="radar"
        :survey="data.survey.radar"
      />
      <SensorCard
        v-model:request="setup.recording"
        v-model:chosen="setup.imus"
        sensor="imu"
        :survey="data.survey.imu"
      />
    </div>
    <details v-if="setup.radars.length > 1" class="panel" :open="!!setup.rig.radars?.length">
      <summary>
        Each radar's nominal mount and measured axes <span class="hint">optional; the rig keeps them</span>
      </summary>
      <RadarFields v-model="setup.rig" :known="setup.radars.map(streamLabel)" />
    </details>
    <ReadingOptions v-model="setup.recording" :open="wasAsked" />
  </template>
</template>

<style scoped>
.zone {
  display: grid;
  justify-items: center;
  padding-block: 2rem 4rem;
  border: 1.5px dashed var(--edge);
}
.chosen {
  gap: 0.875rem;
}
.chosen > svg {
  color: var(--muted);
  font-size: 1.375rem;
}
</style>
