import { InvalidArgumentError, Option, type Command } from 'commander'
import { MATCHERS } from '../../../shared/calibration/settings.ts'
import { norm, normalize, UNIT_AXES, type Vec3 } from '../../../shared/math/vec3.ts'
import { FILTER_NAMES } from '../../engine/filter/tracking.ts'
import { between, parseVec3, quantity } from '../arguments.ts'
import { addFrameOptions } from '../frameOptions.ts'
import { addRecordingOptions } from '../recordingOptions.ts'
import type { EvaluateFlags } from '../runEvaluate.ts'

function parseAxis(text: string): Vec3 {
  const axis = UNIT_AXES[['x', 'y', 'z'].indexOf(text.toLowerCase())] ?? parseVec3(text)
  if (norm(normalize(axis)) === 0)
    throw new InvalidArgumentError('Expected x, y, z or a direction such as 1,1,0.')
  return normalize(axis)
}

export function addEvaluateCommand(program: Command): void {
  const command = program
    .command('evaluate')
    .description('run the filter as odometry, and measure it as the paper does')
    .argument('[recording]', 'as for calibrate')
    .option(
      '--truth <file>',
      "the IMU's true poses: TUM, EuRoC or a ROS recording (default: the recording's own)",
    )
    .option('--truth-topic <name>', 'which pose topic, if there are several')
    .option('--no-truth', "pass over the recording's own poses")
    .option(
      '--reference <file>',
      'a calibration file with the right mount (default: calibrate the recording)',
    )
    .option('--file-radar <name>', 'which radar, where that file holds several')
    .option('--file-imu <name>', 'which IMU, where that file holds several')
  addFrameOptions(command)
    .addOption(
      new Option('--filter <name>', "the paper's filter or a baseline").choices(FILTER_NAMES).default('eqf'),
    )
    .addOption(new Option('--matcher <name>', 'how points are matched between scans').choices(MATCHERS))
    .option(
      '--start-error <deg>',
      "start the filter this far off the mount's rotation",
      quantity('deg', { check: between(0, 180) }),
      0,
    )
    .option(
      '--start-axis <axis>',
      'about this axis of the IMU: x, y, z or such as 1,1,0 (default: y)',
      parseAxis,
    )
    .option('--tum <file>', "write the filter's trajectory in TUM format")
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExit status: 0 the mount converged, 3 it partly did, 4 it failed to.')
  addRecordingOptions(command).action(async (path: string | undefined, flags: EvaluateFlags) => {
    const { runEvaluate } = await import('../runEvaluate.ts')
    process.exitCode = await runEvaluate(path, flags)
  })
}
