import type { Finding } from '../../shared/calibration/Finding.ts'
import type { LinkState, SourceOrigin, StreamOrigin } from '../../shared/origin.ts'
import type { SensorEvent } from '../engine/samples.ts'

export type { LinkState, SourceOrigin, StreamOrigin }

export interface SensorBatch {
  /** May be empty: sources yield often, so that progress shows and cancelling is prompt. */
  events: SensorEvent[]
  /** Share of a recording read so far, from 0 to 1. */
  progress?: number
  /** A live source's links. */
  links?: LinkState[]
}

/** A recording, a live rig or the simulator, as one stream. Bad input throws `UserError`. */
export interface SensorSource {
  /** Like `findings`, complete only once reading has ended. */
  readonly origin: SourceOrigin
  readonly findings: readonly Finding[]
  /** To be called once. Ends without error on abort, and releases files and ports when it ends. */
  read(signal?: AbortSignal): AsyncIterable<SensorBatch>
}
