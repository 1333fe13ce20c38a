import type { Finding } from './Finding.ts'

export interface StreamSummary {
  /** On the sensor's own clock. */
  startS: number
  durationS: number
  rateHz: number
  gaps: number
  longestGapS: number
}

/** Magnitudes are given after units have been put right. */
export interface ImuSummary extends StreamSummary {
  samples: number
  gravityMps2: number
  rmsRateRadS: number
}

export interface RadarSummary extends StreamSummary {
  scans: number
  points: number
  medianPointsPerScan: number
  /** 0 when Doppler does not come in steps. */
  dopplerStepMps: number
  maxDopplerMps: number
  hasElevation: boolean
}

/** One row of the checklist shown before moving. */
export interface Check {
  id: string
  label: string
  value: string
  status: 'ok' | 'warning' | 'error'
  remedy?: string
}

/** What `inspect --json` prints, less the source. */
export interface Inspection {
  imu: ImuSummary | null
  radar: RadarSummary | null
  checks: Check[]
  findings: Finding[]
}
