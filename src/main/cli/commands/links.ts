import type { Command } from 'commander'
import type { BridgeAddress } from '../../../shared/liveSchema.ts'
import { parseBridge } from '../liveOptions.ts'
import { print, printJson, table, wrap } from '../terminal.ts'

export function addLinksCommand(program: Command): void {
  program
    .command('links')
    .description("list this computer's serial ports, or the radars and IMUs on a ROS bridge")
    .argument('[address]', 'of foxglove_bridge or rosbridge, such as ws://robot.local:8765', parseBridge)
    .option('--json', 'print as JSON')
    .action((address: BridgeAddress | undefined, { json = false }: { json?: boolean }) =>
      address ? listTopics(address, json) : listPorts(json),
    )
}

const discovery = () => import('../../sources/live/discovery.ts')

async function listPorts(json: boolean): Promise<void> {
  const ports = await (await discovery()).listSerialPorts()
  if (json) printJson(ports)
  else if (ports.length > 0) print(table(ports.map(({ path, description }) => [path, description])))
  else print('No serial ports were found. A port that is not listed can still be named by its path.')
}

async function listTopics(address: BridgeAddress, json: boolean): Promise<void> {
  const survey = await (await discovery()).surveyBridge(address)
  if (json) {
    printJson(survey)
    return
  }
  const { imu, radar } = survey
  const rows = [
    ...radar.candidates.map(({ name, type, fields, problem }) => [
      problem ? 'Unusable' : 'Radar',
      name,
      type,
      fields.join(' ') || (problem ? '' : '(no points yet)'),
    ]),
    ...imu.candidates.map(({ name, type, problem }) => [problem ? 'Unusable' : 'IMU', name, type]),
  ]
  print(
    rows.length > 0
      ? table(rows)
      : 'The bridge answers, but has no radar or IMU topics. Start their drivers.',
  )
  for (const { problem } of [...radar.candidates, ...imu.candidates]) if (problem) print(`\n${wrap(problem)}`)
}
