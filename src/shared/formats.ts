import type { Acceptance } from './acceptance.ts'
import type { Calibration, CalibrationResult, MountEstimate } from './calibration/result.ts'
import type { Verification } from './calibration/Verification.ts'
import type { SourceOrigin } from './origin.ts'

/** A result and what is known about it. The plots, trajectory and history are for the report and TUM. */
export interface ExportSubject extends Partial<Calibration> {
  result: CalibrationResult
  origin: SourceOrigin
  history?: readonly { elapsedS: number; estimate: MountEstimate }[]
  /** Of a verify run; `against` names the calibration that was checked. */
  verification?: Verification & { against: string }
  acceptance?: Acceptance
  /** The difference from the rig's last result that passed; `against` names that. */
  fromPrevious?: Verification & { against: string }
  rig?: { name: string; serial?: string; model?: string }
  /** Where the rig has several. */
  radarName?: string
  operator?: string
  notes?: string
  /** ISO 8601. */
  recordedAt?: string
}

/** Names that are left out or empty are taken from the recording. */
export interface ExportOptions {
  imuFrame?: string
  radarFrame?: string
  imuTopic?: string
  radarTopic?: string
  triggerTopic?: string
  radarFields?: readonly string[]
  scanDurationS?: number
  /** The radar's parent, if that is not the IMU, and the IMU's pose there (m, rad). */
  kitFrame?: string
  imuInKit?: readonly [x: number, y: number, z: number, roll: number, pitch: number, yaw: number]
  /** From TI's or an autopilot's axes to those of ROS. By default they are turned where the source has them. */
  turnRadar?: boolean
  turnImu?: boolean
}

export const EXPORT_OPTIONS: Record<keyof ExportOptions, { flag: string; label: string; help: string }> = {
  imuFrame: { flag: '--imu-frame', label: 'IMU frame', help: "The IMU's frame or link name" },
  radarFrame: { flag: '--radar-frame', label: 'Radar frame', help: "The radar's frame or link name" },
  imuTopic: {
    flag: '--export-imu-topic',
    label: 'IMU topic',
    help: 'The topic on which the consumer gets the IMU',
  },
  radarTopic: {
    flag: '--export-radar-topic',
    label: 'Radar topic',
    help: 'The topic on which the consumer gets the radar',
  },
  radarFields: {
    flag: '--export-radar-fields',
    label: 'Point fields',
    help: 'Field names of the cloud that the consumer gets; they decide whether it swaps x and y',
  },
  triggerTopic: {
    flag: '--export-trigger-topic',
    label: 'Trigger topic',
    help: "The topic on which the consumer gets the radar's trigger",
  },
  scanDurationS: {
    flag: '--export-scan-duration',
    label: 'Scan duration',
    help: 'How long the radar takes over a scan, such as 18.5ms',
  },
  kitFrame: {
    flag: '--kit-frame',
    label: 'Parent frame',
    help: 'The frame that the radar hangs from, such as base_link',
  },
  imuInKit: {
    flag: '--imu-in-kit',
    label: 'IMU in the parent',
    help: "The IMU's x, y, z (m), roll, pitch, yaw (rad, or write 90deg) in the parent frame",
  },
  turnRadar: {
    flag: '--turn-radar',
    label: "Turn the radar's axes",
    help: "Turn the radar's axes from TI's (x right, y forward) to its ROS driver's (x forward, y left)",
  },
  turnImu: {
    flag: '--turn-imu',
    label: "Turn the IMU's axes",
    help: "Turn the IMU's axes from an autopilot's (y right, z down) to those of mavros (y left, z up)",
  },
}

export interface Format {
  title: string
  /** Who reads it, and where it goes. */
  consumer: string
  fileName: string
  language: 'yaml' | 'json' | 'shell' | 'xml' | 'html' | 'text'
  options: readonly (keyof ExportOptions)[]
}

const TURNS = ['turnRadar', 'turnImu'] as const
const FRAMES = ['imuFrame', 'radarFrame', 'kitFrame', 'imuInKit', ...TURNS] as const
const TOPICS = ['imuTopic', 'radarTopic'] as const
const REVE = [...TOPICS, 'triggerTopic', 'radarFields', 'scanDurationS', ...TURNS] as const

export const FORMATS = {
  boresight: {
    title: 'Boresight YAML',
    consumer: 'The whole result, for your own code and for verifying the mount later',
    fileName: 'calibration.yaml',
    language: 'yaml',
    options: [],
  },
  json: {
    title: 'JSON',
    consumer: 'The whole result, for scripts',
    fileName: 'calibration.json',
    language: 'json',
    options: [],
  },
  rio: {
    title: 'rio',
    consumer: 'The calibration file of ekf_rio and x_rio (christopherdoer/rio)',
    fileName: 'calib_rio.yaml',
    language: 'yaml',
    options: REVE,
  },
  'ekf-rio-tc': {
    title: 'EKF-RIO-TC',
    consumer: 'The extrinsic file of EKF-RIO-TC, with its time offset',
    fileName: 'ekf_rio_tc_extrinsic.yaml',
    language: 'yaml',
    options: REVE,
  },
  'aaucns-rio': {
    title: 'aaucns_rio',
    consumer: "Keys for aaucns_rio's config.yaml",
    fileName: 'aaucns_rio.yaml',
    language: 'yaml',
    options: TURNS,
  },
  ikalibr: {
    title: 'iKalibr',
    consumer: "iKalibr's file of spatiotemporal priors",
    fileName: 'spat-temp-priori.yaml',
    language: 'yaml',
    options: [...TOPICS, ...TURNS],
  },
  kalibr: {
    title: 'Kalibr style',
    consumer: 'Tools that read a Kalibr chain, with the radar in place of a camera',
    fileName: 'radar-imu-chain.yaml',
    language: 'yaml',
    options: ['radarTopic', ...TURNS],
  },
  'ros1-tf': {
    title: 'ROS 1 static transform',
    consumer: 'tf2_ros in ROS 1, and through it ethz-asl/rio',
    fileName: 'radar_tf_ros1.sh',
    language: 'shell',
    options: FRAMES,
  },
  'ros2-tf': {
    title: 'ROS 2 static transform',
    consumer: 'tf2_ros in ROS 2',
    fileName: 'radar_tf_ros2.sh',
    language: 'shell',
    options: FRAMES,
  },
  urdf: {
    title: 'URDF',
    consumer: "A fixed joint for the robot's description",
    fileName: 'radar_mount.urdf',
    language: 'xml',
    options: FRAMES,
  },
  autoware: {
    title: 'Autoware',
    consumer: "The calibration file of Autoware's sensor kit",
    fileName: 'sensor_kit_calibration.yaml',
    language: 'yaml',
    options: FRAMES,
  },
  tum: {
    title: 'Trajectory (TUM)',
    consumer: "evo and other trajectory tools: the filter's poses of the IMU",
    fileName: 'trajectory.tum',
    language: 'text',
    options: [],
  },
  report: {
    title: 'Report',
    consumer: 'People: one HTML file with plots, which prints to PDF',
    fileName: 'calibration-report.html',
    language: 'html',
    options: [],
  },
} as const satisfies Record<string, Format>

export type FormatName = keyof typeof FORMATS
export const FORMAT_NAMES = Object.keys(FORMATS) as [FormatName, ...FormatName[]]

const BY_ENDING: [RegExp, FormatName][] = [
  [/\.(urdf|xacro)$/i, 'urdf'],
  [/\.html?$/i, 'report'],
  [/\.json$/i, 'json'],
]

/** For a file whose format was not named. */
export const formatOfFile = (path = ''): FormatName =>
  BY_ENDING.find(([ending]) => ending.test(path))?.[1] ?? 'boresight'
