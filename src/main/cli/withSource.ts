import { UserError } from '../../shared/UserError.ts'
import type { RecordingRequest } from '../sources/RecordingRequest.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { liveRequest } from './liveOptions.ts'
import { withProgress } from './ProgressBar.ts'
import type { RunFlags } from './runOptions.ts'
import { findingsSummary } from './summaries.ts'
import { warn } from './terminal.ts'

/** The live sensors that the flags name, or else the recording, for the length of `work`. */
export async function withSource<T>(
  request: RecordingRequest,
  flags: RunFlags,
  work: (source: SensorSource) => Promise<T>,
): Promise<T> {
  const live = liveRequest(request.path, flags)
  if (!live) {
    if (flags.duration !== undefined)
      throw new UserError('--duration is for live runs. Leave it out.', { kind: 'usage' })
    const { openRecording } = await import('../sources/openRecording.ts')
    return work(await withProgress((onProgress) => openRecording(request, { onProgress })))
  }
  warn('Connecting…')
  const source = await (await import('../sources/live/openLive.ts')).openLive(live)
  try {
    if (source.findings.length > 0) warn(findingsSummary(source.findings))
    return await work(source)
  } finally {
    await source.close()
  }
}
