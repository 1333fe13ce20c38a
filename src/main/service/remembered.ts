import type { LiveRequest } from '../../shared/liveSchema.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import { layoutSchema } from '../../shared/recordingSchema.ts'
import type { RigDraft } from '../../shared/rig.ts'

export type OpenedWith =
  | { kind: 'live'; request: LiveRequest }
  | { kind: 'recording'; request: RecordingRequest }

/** What a rig keeps of the way its source was opened. */
export function remembered(choice: OpenedWith | { kind: 'practice' | 'session' }): Partial<RigDraft> {
  if (choice.kind === 'live') return { live: choice.request }
  const layout = choice.kind === 'recording' ? layoutSchema.parse(choice.request) : {}
  return Object.keys(layout).length > 0 ? { layout } : {}
}
