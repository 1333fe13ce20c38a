import { openLog } from './containers/openLog.ts'
import { fileKind } from './files/fileKind.ts'
import { statPath } from './files/InputFile.ts'
import type { Input } from './Input.ts'
import type { RecordingRequest, Sensor } from './RecordingRequest.ts'

/** `only` is the sensor that the path was named for. A format's code is loaded when it is met. */
export async function openInputs(path: string, request: RecordingRequest, only?: Sensor): Promise<Input[]> {
  const log = await openLog(path)
  if (log) {
    const { logInput } = await import('./containers/logInput.ts')
    return [await logInput(log, request).finally(() => log.release?.())]
  }
  if (statPath(path).isDirectory())
    return (await import('./folderInputs.ts')).folderInputs(path, request, only)
  if (fileKind(path) === 'ti-capture') return [(await import('./ti/tiInput.ts')).tiInput(path, request)]
  return (await import('./csv/csvInput.ts')).csvInputs(path, request, only)
}
