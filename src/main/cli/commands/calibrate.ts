import { Option, type Command } from 'commander'
import { addExportOptions } from '../exportOptions.ts'
import type { CalibrateFlags } from '../runCalibrate.ts'
import { addRunOptions } from '../runOptions.ts'

/** What is true of one radar's mount is not true of the next. */
const OF_ONE_RADAR = [
  'given',
  'guessRpy',
  'guessLever',
  'guessFrom',
  'radarTopic',
  'radarFrame',
  'live',
  'radarLink',
  'imuLink',
]

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .description("find the radar's rotation, lever arm and time offset, and say whether to trust them")
    .argument(
      '[recording]',
      'a ROS 1 bag, an MCAP file, a rosbag2 folder, or a folder with imu.csv and radar.csv',
    )
    .option('--json', 'print the result as JSON')
    .addOption(
      new Option('--each-radar', 'calibrate each radar of the recording in turn').conflicts(OF_ONE_RADAR),
    )
  addRunOptions(addExportOptions(command)).action(async (path: string | undefined, flags: CalibrateFlags) => {
    const { runCalibrate } = await import('../runCalibrate.ts')
    process.exitCode = await runCalibrate(path, flags)
  })
}
