import type { Finding } from '../../shared/calibration/Finding.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { SensorEvent } from '../engine/samples.ts'
import { openRecording as openSource } from '../sources/openRecording.ts'

/** Each pass reads it from the start. `origin` and `findings` are complete once a pass has ended. */
export interface Recording extends AsyncIterable<SensorEvent> {
  readonly origin: SourceOrigin
  readonly findings: readonly Finding[]
}

/** Any file or folder that the command line reads. Throws `UserError` if it cannot be used. */
export async function openRecording(recording: string | RecordingRequest): Promise<Recording> {
  const request = typeof recording === 'string' ? { path: recording } : recording
  let source = await openSource(request)
  let passes = 0
  return {
    get origin() {
      return source.origin
    },
    get findings() {
      return source.findings
    },
    async *[Symbol.asyncIterator]() {
      if (passes++ > 0) source = await openSource(request)
      for await (const { events } of source.read()) yield* events
    },
  }
}
