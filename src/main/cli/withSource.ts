import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { RigDraft } from '../../shared/rig.ts'
import { usageError } from '../../shared/UserError.ts'
import type { OpenedWith } from '../service/remembered.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { warnOfIdleReadingFlags } from './idleFlags.ts'
import { liveRequest } from './liveOptions.ts'
import { withProgress } from './ProgressBar.ts'
import type { RunFlags } from './runOptions.ts'
import { findingsSummary } from './summaries.ts'
import { warn } from './terminal.ts'

/** The live sensors that the flags name, or else the recording, for the length of `work`. */
export async function withSource<T>(
  typed: RecordingRequest,
  flags: RunFlags,
  work: (source: SensorSource, openedWith: OpenedWith) => Promise<T>,
  rig?: RigDraft,
): Promise<T> {
  const isBareLive =
    flags.live === true && !flags.radarLink && !flags.imuLink && Object.keys(typed).length === 0
  const { eachRadar } = flags
  const stored = isBareLive ? rig?.live : undefined
  const radar = stored &&
    eachRadar &&
    'url' in stored.radar && { ...stored.radar, topic: undefined, eachRadar }
  const live = stored ? { ...stored, ...(radar && { radar }) } : liveRequest(typed.path, flags)
  if (!live) {
    if (flags.duration !== undefined) throw usageError('--duration is for live runs. Leave it out.')
    const { openRecording } = await import('../sources/openRecording.ts')
    const request = rig?.layout ? await withLayout(typed, rig.layout) : typed
    const source = await withProgress((onProgress) =>
      openRecording({ ...request, eachRadar }, { onProgress }),
    )
    warnOfIdleReadingFlags(typed, source.origin)
    return work(source, { kind: 'recording', request })
  }
  warn('Connecting…')
  const source = await (await import('../sources/live/openLive.ts')).openLive(live)
  try {
    if (source.findings.length > 0) warn(findingsSummary(source.findings))
    return await work(source, { kind: 'live', request: live })
  } finally {
    await source.close()
  }
}

async function withLayout(typed: RecordingRequest, layout: RecordingRequest): Promise<RecordingRequest> {
  const { surveyWithLayout } = await import('../service/recordings.ts')
  const found = await withProgress((onProgress) => surveyWithLayout(typed, layout, { onProgress }))
  if (found.usedRememberedLayout) warn('It is read with the layout remembered for this rig.')
  return found.request
}
