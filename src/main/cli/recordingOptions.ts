import { InvalidArgumentError, Option, type Command } from 'commander'
import {
  ANGLE_UNITS,
  DECIMAL_MARKS,
  IMU_ROLES,
  RADAR_ROLES,
  STAMP_CHOICES,
  TIME_UNITS,
  type RecordingRequest,
} from '../../shared/RecordingRequest.ts'
import { positive, quantity } from './arguments.ts'

/** What commander makes of the flags below. */
export type RecordingOptions = Omit<
  RecordingRequest,
  'path' | 'partial' | 'eachRadar' | 'imuFile' | 'radarFile' | 'imuRateHz' | 'radarRateHz'
> & { imu?: string; radar?: string; imuRate?: number; radarRate?: number }

const mappingParser =
  (roles: readonly string[]) =>
  (text: string, earlier: Record<string, string> | undefined): Record<string, string> => {
    const mapping = { ...earlier }
    for (const pair of text.split(',')) {
      const [, role = '', name = ''] = /^\s*(\w+)\s*=\s*(.*\S)\s*$/.exec(pair) ?? []
      if (!roles.includes(role.toLowerCase())) {
        throw new InvalidArgumentError(`Write ROLE=NAME,… with the roles ${roles.join(', ')}.`)
      }
      mapping[role.toLowerCase()] = name
    }
    return mapping
  }

const options = () => [
  new Option('--imu <file>', "the IMU's own file"),
  new Option('--radar <file>', "the radar's own file"),
  new Option('--imu-topic <name>', 'which IMU, if there are several; GYRO+ACCEL for one on two topics'),
  new Option('--radar-topic <name>', 'which radar, if there are several'),
  new Option('--trigger-topic <name>', 'time each scan by the trigger with its sequence number'),
  new Option('--stamps <clock>', 'which times of ROS messages to use').choices(STAMP_CHOICES),
  new Option('--imu-fields <role=name,…>', `columns for ${IMU_ROLES.join(', ')}`).argParser(
    mappingParser(IMU_ROLES),
  ),
  new Option('--radar-fields <role=name,…>', `fields for ${RADAR_ROLES.join(', ')}`).argParser(
    mappingParser(RADAR_ROLES),
  ),
  new Option('--angle-unit <unit>', 'of azimuth and elevation').choices(ANGLE_UNITS),
  new Option('--imu-time-unit <unit>', "of the IMU's time column").choices(TIME_UNITS),
  new Option('--radar-time-unit <unit>', "of the radar's time column").choices(TIME_UNITS),
  new Option('--imu-rate <hz>', 'for an IMU file that only counts its samples')
    .argParser(quantity('Hz', { check: positive }))
    .conflicts('imuTimeUnit'),
  new Option('--radar-rate <hz>', 'for a radar file that only counts its frames')
    .argParser(quantity('Hz', { check: positive }))
    .conflicts('radarTimeUnit'),
  new Option('--decimal <mark>', 'the decimal mark in CSV files').choices(DECIMAL_MARKS),
  new Option('--radar-config <file>', 'the .cfg of a raw TI capture'),
  new Option('--message-definition <file>', 'the .msg of a message type that the recording does not define'),
]

/** Adds the flags that say how to read a recording. The command declares its own `[recording]` argument. */
export function addRecordingOptions<C extends Pick<Command, 'addOption'>>(command: C): C {
  for (const option of options())
    command.addOption(option.helpGroup('Reading the recording (rarely needed):'))
  return command
}

/** The request for these flags; the command's other flags are left out. */
export function recordingRequest(path: string | undefined, flags: RecordingOptions): RecordingRequest {
  const renamed: Record<string, keyof RecordingRequest> = {
    imu: 'imuFile',
    radar: 'radarFile',
    imuRate: 'imuRateHz',
    radarRate: 'radarRateHz',
  }
  const own = new Set(options().map((option) => option.attributeName()))
  const entries = Object.entries(flags).filter(([name]) => own.has(name))
  return {
    ...(path !== undefined && { path }),
    ...Object.fromEntries(entries.map(([name, value]) => [renamed[name] ?? name, value])),
  }
}
