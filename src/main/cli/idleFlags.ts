import type { Command } from 'commander'
import { isRosTopic as isRos } from '../../shared/axes.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import { warn } from './terminal.ts'

// No flag is ignored in silence. These only warn, so that a script which worked goes on working.

const MOUNT_FILES = ['against', 'guessFrom', 'nominal', 'reference', 'update']

/** Each flag does nothing without one of the others. */
const NEEDS: Record<string, string[]> = {
  fileRadar: MOUNT_FILES,
  fileImu: MOUNT_FILES,
  startAxis: ['startError'],
}

export function warnOfIdleFlags(command: Command): void {
  const isTyped = (name: string) => command.getOptionValueSource(name) === 'cli'
  const flagOf = (name: string) =>
    command.options.find((option) => option.attributeName() === name)?.long ?? []
  for (const [name, others] of Object.entries(NEEDS)) {
    if (isTyped(name) && !others.some(isTyped))
      warn(`warning: ${String(flagOf(name))} has no effect without ${others.flatMap(flagOf).join(' or ')}.`)
  }
}

/** Of flags that are for another kind of recording than this one turned out to be. */
export function warnOfIdleReadingFlags(
  request: RecordingRequest,
  { imu, radar, format }: SourceOrigin,
): void {
  const isTi = /\bti\b/i.test(format)
  const [imuIsTable, radarIsTable] = [imu?.type === 'csv', radar?.type === 'csv']
  const flags: [flag: string, value: unknown, applies: boolean][] = [
    ['--trigger-topic', request.triggerTopic, isRos(radar)],
    [
      '--stamps',
      request.stamps,
      isRos(imu) || isRos(radar) || (request.stamps !== 'trigger' && (imuIsTable || radarIsTable)),
    ],
    ['--message-definition', request.messageDefinition, isRos(imu) || isRos(radar)],
    ['--imu-fields', request.imuFields, imuIsTable],
    ['--imu-time-unit', request.imuTimeUnit, imuIsTable],
    ['--imu-rate', request.imuRateHz, imuIsTable],
    ['--radar-time-unit', request.radarTimeUnit, radarIsTable],
    ['--radar-rate', request.radarRateHz, radarIsTable || isTi],
    ['--radar-fields', request.radarFields, !isTi],
    ['--angle-unit', request.angleUnit, !isTi],
    ['--decimal', request.decimal, imuIsTable || radarIsTable],
    ['--radar-config', request.radarConfig, isTi],
  ]
  for (const [flag, value, applies] of flags)
    if (value !== undefined && !applies) warn(`warning: ${flag} has no effect on this recording (${format}).`)
}
