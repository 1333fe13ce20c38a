import type { RecordingRequest, Sensor } from '../../shared/RecordingRequest.ts'
import { openLog } from './containers/openLog.ts'
import { fileKind } from './files/fileKind.ts'
import { statPath } from './files/InputFile.ts'
import type { Input } from './Input.ts'
import { between, type Pace } from './Pace.ts'

/** `only` is the sensor that the path was named for. A format's code is loaded when it is met. */
export async function openInputs(
  path: string,
  request: RecordingRequest,
  pace: Pace,
  only?: Sensor,
): Promise<Input[]> {
  const log = await openLog(path, between(pace, 0, 0.9))
  if (log) {
    const { logInput } = await import('./containers/logInput.ts')
    return [await logInput(log, request, between(pace, 0.9, 1)).finally(() => log.release?.())]
  }
  if (statPath(path).isDirectory())
    return (await import('./folderInputs.ts')).openLooseFiles(path, request, only, (file, sensor) =>
      openInputs(file, request, between(pace, 0.9, 1), sensor),
    )
  if (fileKind(path) === 'ti-capture') return [(await import('./ti/tiInput.ts')).tiInput(path, request)]
  return (await import('./csv/csvInput.ts')).csvInputs(path, request, only)
}
