import { UserError } from '../../shared/UserError.ts'
import { readStart } from './files/InputFile.ts'
import type { Input } from './Input.ts'
import type { RecordingRequest, Sensor } from './RecordingRequest.ts'

export async function openInputs(path: string, request: RecordingRequest, only?: Sensor): Promise<Input[]> {
  if (only) throw new UserError('CSV files cannot be read yet.')
  if (!readStart(path, 13).toString('latin1').startsWith('#ROSBAG V2.0'))
    throw new UserError(`${path} is not a ROS 1 bag.`)
  const { openRos1Bag } = await import('./containers/ros1Bag.ts')
  const { logInput } = await import('./containers/logInput.ts')
  return [await logInput(await openRos1Bag(path), request)]
}
