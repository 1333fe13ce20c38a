import { Car, Drone, Hand } from '@lucide/vue'
import type { Component } from 'vue'
import { PLATFORMS, type MatcherName, type Platform } from '../../shared/calibration/settings.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { shownPath } from '../../shared/paths.ts'
import type { Candidate } from '../../shared/RecordingRequest.ts'
import type { ReplaySpeed } from '../../shared/run.ts'
import { isDatedByProcessing, type SessionSummary } from '../../shared/session.ts'
import { baseName, date } from './format.ts'

export interface Choice<Value> {
  value: Value
  label: string
  icon?: Component
  hint?: string
}

export const PLATFORM_LABELS: Record<Platform, { label: string; noun: string; icon: Component }> = {
  handheld: { label: 'Hand-held', noun: 'rig', icon: Hand },
  multirotor: { label: 'Multirotor', noun: 'multirotor', icon: Drone },
  ground: { label: 'Ground vehicle', noun: 'vehicle', icon: Car },
}
export const PLATFORM_CHOICES = PLATFORMS.map((value) => ({ value, ...PLATFORM_LABELS[value] }))

export const MATCHER_LABELS: Record<MatcherName, string> = {
  none: 'None (Doppler only)',
  geometric: 'Geometric',
  learned: 'Learned',
}

export const SPEED_CHOICES: Choice<ReplaySpeed>[] = [
  ...[1, 4, 16].map((value) => ({ value, label: `${value}×` })),
  { value: 'at-once', label: 'At once' },
]

export const SENSOR_LABELS = { radar: 'Radar', imu: 'IMU' }

export const plainChoices = <Value extends string>(values: readonly Value[]): Choice<Value>[] =>
  values.map((value) => ({ value, label: value }))

export const rigLabel = ({ name, serial }: { name: string; serial: string }): string =>
  serial ? `${name} · ${serial}` : name

/** A file goes by its name alone, which stays the same from one recording's folder to the next. */
export const streamLabel = ({ name, select }: Candidate): string =>
  select.radarTopic ?? select.imuTopic ?? baseName(name)

export const sourceLabel = ({ kind, location }: SourceOrigin): string =>
  kind === 'recording' ? baseName(shownPath(location)) : kind === 'live' ? 'Live sensors' : 'Practice run'

export const recordedOn = ({ recordedAt, origin }: SessionSummary): string =>
  `${isDatedByProcessing(origin) ? 'Processed ' : ''}${date(recordedAt)}`
