<script setup lang="ts">
import { computed, onBeforeUnmount, reactive } from 'vue'
import { DEFAULT_MATCHER, tolerancesOf } from '../../shared/calibration/settings.ts'
import type { StreamOrigin } from '../../shared/origin.ts'
import { isDatedByProcessing, type Session } from '../../shared/session.ts'
import FormField from '../components/FormField.vue'
import TextField from '../components/TextField.vue'
import { clock, dateTime, fixed } from '../display/format.ts'
import { MATCHER_LABELS, PLATFORM_LABELS, rigLabel } from '../display/labels.ts'
import { nominalToValues } from '../display/nominal.ts'
import { limitsInWords, tolerancesInWords, valuesInWords } from '../display/quantities.ts'
import { call } from '../state/connection.ts'

const { session } = defineProps<{ session: Session }>()
const draft = reactive({ operator: session.operator, notes: session.notes })
const isChanged = computed(() => draft.operator !== session.operator || draft.notes !== session.notes)

async function save(): Promise<void> {
  if (isChanged.value) await call('session.annotate', { id: session.id, ...draft })
}
onBeforeUnmount(save)

const list = (values: readonly number[], digits: number) =>
  values.map((value) => fixed(value, digits)).join(',  ')
const stream = (origin: StreamOrigin | null) => origin && `${origin.name} (${origin.type})`

const sections = computed(() => {
  const { rig, origin, settings, drawing, calibration } = session
  const { rotation, translation, timeOffset, biases, noise, data } = calibration?.result ?? {}
  const facts = {
    Run: {
      Rig: `${rigLabel(rig)} (${PLATFORM_LABELS[rig.platform].label.toLowerCase()})`,
      Model: rig.model,
      [isDatedByProcessing(origin) ? 'Processed' : 'Recorded']:
        `${dateTime(session.recordedAt)}, for ${clock(session.durationS)}`,
      'Re-run of': session.rerunOf && `Session ${session.rerunOf}`,
      Source: `${origin.location} (${origin.format})`,
      IMU: stream(origin.imu),
      Radar: stream(origin.radar),
      'Offset between': origin.imu && origin.radar && `${origin.imu.clock} and ${origin.radar.clock}`,
      Data:
        data &&
        `${data.imuSamples} IMU samples, ${data.scans} scans, ${data.points} points (${Math.round(100 * data.inlierFraction)} % static)`,
    },
    Settings: {
      Tolerances: tolerancesInWords(tolerancesOf(settings)),
      'Nominal mount': valuesInWords(nominalToValues(drawing?.nominal ?? settings.guess)) || 'None',
      Limits: limitsInWords(drawing?.limits) || 'None',
      'Measured axes': valuesInWords(settings.given) || 'None',
      'Point matcher': MATCHER_LABELS[settings.matcher ?? DEFAULT_MATCHER],
    },
    [session.verdict === 'pass' ? 'Figures' : 'Figures of a result that did not pass']: {
      'Quaternion x, y, z, w': rotation && list(rotation.xyzw, 6),
      'Lever arm (m)': translation && list(translation.m, 4),
      'Time offset (s)': timeOffset && fixed(timeOffset.s, 5),
      'Gyro bias (rad/s)': biases && list(biases.gyroRadS, 5),
      'Accel. bias (m/s²)': biases && list(biases.accelMps2, 4),
      'Radar noise':
        noise &&
        `${fixed(noise.dopplerMps, 3)} m/s, ${fixed(noise.azimuthDeg, 1)}° azimuth, ${fixed(noise.elevationDeg, 1)}° elevation`,
      Convention: rotation && 'p_imu = R · p_radar + t;  t_imu = t_radar + offset',
    },
  }
  return Object.entries(facts)
    .map(([title, rows]) => ({ title, rows: Object.entries(rows).filter(([, value]) => value) }))
    .filter(({ rows }) => rows.length > 0)
})
</script>

<template>
  <div class="columns">
    <form class="panel stack" @submit.prevent="save" @change="save">
      <div class="row">
        <h2 class="grow">Operator and notes</h2>
        <span class="hint" role="status">{{ isChanged ? 'Saved when you leave the field' : 'Saved' }}</span>
      </div>
      <TextField v-model="draft.operator" label="Operator" maxlength="200" />
      <FormField v-slot="control" label="Notes">
        <textarea v-model="draft.notes" v-bind="control" rows="5" maxlength="20000" />
      </FormField>
    </form>
    <section v-for="{ title, rows } in sections" :key="title" class="panel stack">
      <h2>{{ title }}</h2>
      <dl class="facts">
        <template v-for="[name, value] in rows" :key="name">
          <dt>{{ name }}</dt>
          <dd>{{ value }}</dd>
        </template>
      </dl>
    </section>
  </div>
</template>

<style scoped>
.columns {
  --column: max(26rem, 40%);
}
</style>
