import type { RecordingRequest } from '../sources/RecordingRequest.ts'
import type { SensorSource } from '../sources/SensorSource.ts'

export async function openSource(request: RecordingRequest): Promise<SensorSource> {
  return (await import('../sources/openRecording.ts')).openRecording(request)
}
