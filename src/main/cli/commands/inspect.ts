import type { Command } from 'commander'
import { warnOfIdleReadingFlags } from '../idleFlags.ts'
import { withProgress } from '../ProgressBar.ts'
import { addRecordingOptions, recordingRequest, type RecordingOptions } from '../recordingOptions.ts'
import { print, printJson } from '../terminal.ts'

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what is in a recording and what is wrong with it')
    .argument('[recording]', 'a file or folder; one sensor alone is fine')
    .option('--json', 'print as JSON')
  addRecordingOptions(command).action(inspect)
}

async function inspect(
  path: string | undefined,
  flags: RecordingOptions & { json?: boolean },
): Promise<void> {
  const [{ openRecording }, { feed }, { RunEngine }, { inspectionSummary }] = await Promise.all([
    import('../../sources/openRecording.ts'),
    import('../../service/feed.ts'),
    import('../../service/RunEngine.ts'),
    import('../summaries.ts'),
  ])
  const source = await withProgress((onProgress) =>
    openRecording({ ...recordingRequest(path, flags), partial: true }, { onProgress }),
  )
  warnOfIdleReadingFlags(recordingRequest(path, flags), source.origin)
  const inspection = await withProgress(async (onProgress) => {
    const engine = new RunEngine({ settings: {} })
    await feed(source, (events) => engine.push(events), { onProgress })
    onProgress({ label: 'Checking' })
    const whole = engine.inspect(source.findings)
    // One sensor alone is fine here, so the other's silence is no fault.
    const absent = (['imu', 'radar'] as const)
      .filter((sensor) => !source.origin[sensor])
      .map((sensor) => `${sensor}-rate`)
    return { ...whole, checks: whole.checks.filter(({ id }) => !absent.includes(id)) }
  })
  if (flags.json) printJson({ ...inspection, source: source.origin })
  else print(inspectionSummary(inspection, source.origin))
}
