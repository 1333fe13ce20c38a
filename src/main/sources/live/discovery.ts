import type { BridgeAddress } from '../../../shared/liveSchema.ts'
import type { RecordingSurvey } from '../../../shared/RecordingRequest.ts'
import { surveyOffer } from '../chooseStream.ts'
import { connectBridge } from './bridge/connectBridge.ts'
import { findSensors } from './bridge/findSensors.ts'
import { Connection } from './Connection.ts'

export { listSerialPorts } from './serialPort.ts'

/** The radars and IMUs that a bridge offers. It listens to each radar for a moment, to see its fields. */
export async function surveyBridge(address: BridgeAddress, signal?: AbortSignal): Promise<RecordingSurvey> {
  const connection = new Connection(signal)
  try {
    const bridge = await connectBridge(address, connection)
    const { imu, radar } = await findSensors(bridge, connection, ['imu', 'radar'], {})
    return { format: bridge.kind, imu: surveyOffer(imu, {}), radar: surveyOffer(radar, {}) }
  } finally {
    await connection.close()
  }
}
