import { Option, type Command } from 'commander'
import { addDrawingOptions } from '../drawingOptions.ts'
import { addExportOptions } from '../exportOptions.ts'
import type { CalibrateFlags } from '../runCalibrate.ts'
import { addRunOptions } from '../runOptions.ts'

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .description("find the radar's rotation, lever arm and time offset, and say whether to trust them")
    .argument(
      '[recordings...]',
      'a ROS 1 bag, an MCAP file, a rosbag2 folder, or a folder with imu.csv and radar.csv; or many of them',
    )
    .option('--json', 'print the result as JSON')
    .addOption(
      new Option('--serial-from-name', "store each run, with its recording's name as the serial number")
        .implies({ save: true })
        .conflicts('serial'),
    )
  addRunOptions(addDrawingOptions(addExportOptions(command))).action(
    async (paths: string[], flags: CalibrateFlags) => {
      const { runCalibrate } = await import('../runCalibrate.ts')
      process.exitCode = await runCalibrate(paths, flags)
    },
  )
}
