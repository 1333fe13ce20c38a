<script setup lang="ts">
import { reactive, shallowReactive, watch, watchEffect } from 'vue'
import { BRIDGE_KINDS } from '../../../shared/linkKinds.ts'
import type { RecordingSurvey } from '../../../shared/RecordingRequest.ts'
import SelectField from '../../components/SelectField.vue'
import TaskStatus from '../../components/TaskStatus.vue'
import { useQuery } from '../../composables/useQuery.ts'
import { SENSOR_LABELS } from '../../display/labels.ts'
import { call } from '../../state/connection.ts'
import { setup } from '../../state/setup.ts'
import { useTask } from '../../state/useTask.ts'
import BridgeFields from './BridgeFields.vue'
import { isBridge, LINK_CHOICES, toForm, toRequest, usualUrl, type LinkForm } from './linkForm.ts'
import NetworkFields from './NetworkFields.vue'
import SerialFields from './SerialFields.vue'

const SENSORS = ['radar', 'imu'] as const

const last = setup.live ?? setup.rig.live
const links = reactive({ radar: toForm(last?.radar), imu: toForm(last?.imu) })
watchEffect(() => (setup.live = toRequest(links.radar, links.imu)))

const addressOf = ({ kind, url }: LinkForm) => `${kind} ${url}`
for (const link of Object.values(links)) {
  watch(
    () => link.kind,
    (kind) => {
      if (isBridge(kind) && BRIDGE_KINDS.map(usualUrl).includes(link.url)) link.url = usualUrl(kind)
    },
  )
}
// Both sensors are usually on one bridge, so the IMU's address follows the radar's until it is set apart.
watch(
  () => ({ kind: links.radar.kind, url: links.radar.url }),
  (now, before) => {
    if (isBridge(now.kind) && links.imu.kind === before.kind && links.imu.url === before.url)
      Object.assign(links.imu, now)
  },
)

const surveys = shallowReactive(new Map<string, RecordingSurvey>())
const discovering = useTask()

// Each of several radars has a drift of its own. Without asking the bridge again, earlier sessions tell.
const { data: earlier } = useQuery('session.list', () => ({ rigId: setup.rig.id }))
watchEffect(() => {
  const offered = surveys.get(addressOf(links.radar))?.radar.choices.length ?? 0
  const isOneOfSeveral =
    offered > 1 ||
    earlier.value?.sessions.some(
      ({ origin, chosenRadar }) => origin.kind === 'live' && (chosenRadar ?? origin.radars),
    )
  setup.liveRadar =
    (isBridge(links.radar.kind) && isOneOfSeveral && !links.radar.eachRadar && links.radar.topic) || undefined
})

async function discover(link: LinkForm): Promise<void> {
  const [{ kind, url }, address] = [link, addressOf(link)]
  if (!isBridge(kind)) return
  surveys.delete(address)
  const survey = await discovering.run((options) => call('live.topics', { kind, url: url.trim() }, options))
  if (!survey) return
  surveys.set(address, survey)
  for (const sensor of SENSORS.filter((name) => addressOf(links[name]) === address)) {
    const { candidates, choices } = survey[sensor]
    if (candidates.some(({ name }) => name === links[sensor].topic)) continue
    links[sensor].topic = choices.length === 1 ? choices[0]?.name : undefined
  }
}
</script>

<template>
  <div class="columns">
    <section v-for="sensor in SENSORS" :key="sensor" class="panel stack" :aria-label="SENSOR_LABELS[sensor]">
      <h2>{{ SENSOR_LABELS[sensor] }}</h2>
      <SelectField v-model="links[sensor].kind" label="Link" :choices="LINK_CHOICES[sensor]" />
      <BridgeFields
        v-if="isBridge(links[sensor].kind)"
        v-model="links[sensor]"
        :sensor
        :survey="surveys.get(addressOf(links[sensor]))"
        @discover="discover(links[sensor])"
      />
      <NetworkFields v-else-if="links[sensor].kind === 'mavlink-network'" v-model="links[sensor]" />
      <SerialFields v-else v-model="links[sensor]" />
    </section>
  </div>
  <TaskStatus :task="discovering" label="Asking the bridge for its topics" />
</template>
