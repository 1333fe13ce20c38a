export const RADAR_ROLES = [
  't',
  'frame',
  'x',
  'y',
  'z',
  'range',
  'azimuth',
  'elevation',
  'doppler',
  'snr',
] as const
export const IMU_ROLES = ['t', 'wx', 'wy', 'wz', 'ax', 'ay', 'az'] as const
export const STAMP_CHOICES = ['header', 'trigger', 'receive'] as const
export const TIME_UNITS = ['s', 'ms', '0.1ms', 'us', 'ns'] as const
export const ANGLE_UNITS = ['rad', 'deg'] as const
export const DECIMAL_MARKS = ['point', 'comma'] as const

export type Sensor = 'imu' | 'radar'
export type RadarRole = (typeof RADAR_ROLES)[number]
export type ImuRole = (typeof IMU_ROLES)[number]
export type StampChoice = (typeof STAMP_CHOICES)[number]
export type TimeUnit = (typeof TIME_UNITS)[number]
export type AngleUnit = (typeof ANGLE_UNITS)[number]

/** For each role, the name of the field that holds it, or a CSV column's number from 1. */
export type FieldMapping<Role extends string> = Partial<Record<Role, string>>

/** What to read. Plain JSON; whatever is left out is found from the recording itself. */
export interface RecordingRequest {
  /** A file or folder. */
  path?: string
  /** These two replace that sensor's part of `path`, and may be files of any supported kind. */
  imuFile?: string
  radarFile?: string
  /** `TOPIC@FRAME` is one of a topic's publishers; `GYRO+ACCEL` is an IMU on two topics. */
  imuTopic?: string
  radarTopic?: string
  triggerTopic?: string
  stamps?: StampChoice
  imuFields?: FieldMapping<ImuRole>
  radarFields?: FieldMapping<RadarRole>
  angleUnit?: AngleUnit
  imuTimeUnit?: TimeUnit
  radarTimeUnit?: TimeUnit
  /** Makes the time column a counter of samples or frames at this rate. */
  imuRateHz?: number
  radarRateHz?: number
  decimal?: (typeof DECIMAL_MARKS)[number]
  /** The `.cfg` with which a raw TI capture was made. */
  radarConfig?: string
  /** A ROS `.msg` file for a message type that the recording does not define. */
  messageDefinition?: string
  /** For a look at the data: one sensor alone is fine, and of several the first is taken. */
  partial?: boolean
  /** Where there are several radars to choose from, all are read. Their scans carry `radar`. */
  eachRadar?: boolean
}

/** A stream that is, or may be, a radar or an IMU. */
export interface Candidate {
  /** The topic or file. */
  name: string
  type: string
  fields: string[]
  /** The roles recognised among the fields. */
  mapping: FieldMapping<string>
  /** Why it cannot be used as it is, and what to do. */
  problem?: string
  /** Spread over the request, this chooses the candidate. */
  select: RecordingRequest
}

export interface SensorSurvey {
  /** Those that can be used come first. */
  candidates: Candidate[]
  /** What the user must settle before this sensor can be read; `missing` if there is no candidate. */
  needs: 'nothing' | 'choice' | 'mapping' | 'missing'
  /** The candidates among which to choose, or the one that will be read. */
  choices: Candidate[]
}

export interface RecordingSurvey {
  format: string
  imu: SensorSurvey
  radar: SensorSurvey
}
