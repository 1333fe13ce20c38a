import { Option, type Command } from 'commander'
import { UserError } from '../../../shared/UserError.ts'
import { fromRollPitchYaw } from '../../engine/math/rotation.ts'
import { radians } from '../../engine/math/units.ts'
import { scale, type Vec3 } from '../../engine/math/vec3.ts'
import { MOTIONS, type Motion } from '../../engine/simulation/motions.ts'
import type { SimulationOptions } from '../../engine/simulation/simulate.ts'
import { between, parseInteger, parseNumber, quantities, quantity } from '../arguments.ts'
import { print } from '../terminal.ts'

interface Flags {
  seed: number
  motion: Motion
  duration: number
  rest?: number
  vigour?: number
  rpy?: Vec3
  lever?: Vec3
  offset?: number
  slipAt?: number
  slipAngle?: number
  points?: number
  radarRate?: number
  azimuthFov?: number
  elevationFov?: number
  angleNoise?: number
  dopplerStep?: number
  dopplerWrap?: number
  clutter?: number
  movers?: number
  rigPoints?: number
  flat?: boolean
  imuRate?: number
  vibration?: number
  scaleError?: number
  jitter?: number
  force?: boolean
}

const within = (low: number, high: number) => (text: string) => between(low, high)(parseNumber(text))

export function addSimulateCommand(program: Command): void {
  program
    .command('simulate')
    .description('write a simulated recording as plain CSV, with its truth')
    .argument('<folder>', 'where to write imu.csv, radar.csv, truth.json and truth.tum')
    .option('--seed <n>', 'decides the mount, the motion, the scene and the noise', parseInteger(0), 1)
    .option('--force', 'replace files that the simulator did not write')
    .optionsGroup('Motion:')
    .addOption(new Option('--motion <kind>', 'how the rig moves').choices(MOTIONS).default('handheld'))
    .option('--duration <s>', 'length of the recording', quantity('s', { check: between(0.1, 86_400) }), 60)
    .option(
      '--rest <s>',
      'stand still for this long first (default: start in motion)',
      quantity('s', { check: between(0, 86_400) }),
    )
    .option('--vigour <factor>', 'scales all speeds and rates of turn (default: 1)', within(0, 10))
    .optionsGroup('Mount (random unless given):')
    .option(
      '--rpy <roll,pitch,yaw>',
      "the radar's rotation in the IMU frame, in degrees",
      quantities(['deg', 'deg', 'deg']),
    )
    .option(
      '--lever <x,y,z>',
      "the radar's position in the IMU frame, in metres",
      quantities(['m', 'm', 'm']),
    )
    .option('--offset <s>', 'IMU time less radar time', quantity('s', { check: between(-1e9, 1e9) }))
    .option('--slip-at <s>', 'the mount slips at this time', quantity('s', { check: between(0, 86_400) }))
    .option(
      '--slip-angle <deg>',
      'by this angle (default: 5, halfway through)',
      quantity('deg', { check: between(0, 180) }),
    )
    .optionsGroup('Radar:')
    .option('--points <n>', 'points a scan (default: 40)', parseInteger(1, 5000))
    .option('--radar-rate <hz>', 'scans a second (default: 10)', quantity('Hz', { check: between(0.1, 200) }))
    .option(
      '--azimuth-fov <deg>',
      'half-angle of the view (default: 60)',
      quantity('deg', { check: between(10, 180) }),
    )
    .option(
      '--elevation-fov <deg>',
      'half-angle of the view (default: 40; car: 20)',
      quantity('deg', { check: between(5, 90) }),
    )
    .option(
      '--angle-noise <deg>',
      'sigma of both angles (default: azimuth 2, elevation 3)',
      quantity('deg', { check: between(0, 45) }),
    )
    .option(
      '--doppler-step <m/s>',
      'size of a Doppler bin; 0 for none (default: 0.125)',
      quantity('m/s', { check: between(0, 100) }),
    )
    .option(
      '--doppler-wrap <m/s>',
      'Doppler wraps round at this speed (default: never)',
      quantity('m/s', { check: between(0, 1000) }),
    )
    .option('--clutter <share>', 'share of ghost points (default: 0.1)', within(0, 1))
    .option('--movers <share>', 'share of the points that a passer-by takes (default: 0)', within(0, 1))
    .option('--rig-points <n>', 'points on the rig itself (default: 0)', parseInteger(0, 5000))
    .option('--flat', 'a radar that does not measure elevation')
    .optionsGroup('IMU and clocks:')
    .option(
      '--imu-rate <hz>',
      'samples a second (default: 200)',
      quantity('Hz', { check: between(1, 10_000) }),
    )
    .option(
      '--vibration <m/s2>',
      'RMS vibration (default: 0; car: 0.1; in flight: 0.3)',
      quantity('m/s2', { check: between(0, 100) }),
    )
    .option(
      '--scale-error <share>',
      "sigma of the IMU's scale and alignment errors (default: 0)",
      within(0, 0.2),
    )
    .option(
      '--jitter <s>',
      "sigma of both sensors' stamps (default: 0)",
      quantity('s', { check: between(0, 1) }),
    )
    .action(async (folder: string, flags: Flags) => {
      const { writeSimulatedRecording } = await import('../../export/simulatedRecording.ts')
      await writeSimulatedRecording(folder, optionsOf(flags), flags.force ?? false)
      print(
        `Simulated ${flags.duration} s (${flags.motion}, seed ${flags.seed}) in ${folder}. ` +
          'The true mount is in truth.json.',
      )
    })
}

function optionsOf(flags: Flags): SimulationOptions {
  const { slipAt = flags.duration / 2, slipAngle = 5 } = flags
  if (slipAt >= flags.duration) {
    throw new UserError('--slip-at lies past the end of the recording. Give an earlier time.', {
      kind: 'usage',
    })
  }
  const slips = flags.slipAt !== undefined || flags.slipAngle !== undefined
  return {
    seed: flags.seed,
    motion: flags.motion,
    durationS: flags.duration,
    restS: flags.rest,
    vigour: flags.vigour,
    mount: {
      rotation: flags.rpy && fromRollPitchYaw(scale(flags.rpy, radians(1))),
      translationM: flags.lever,
      timeOffsetS: flags.offset,
    },
    slip: slips ? { timeS: slipAt, angleDeg: slipAngle } : undefined,
    imu: {
      rateHz: flags.imuRate,
      vibrationMps2: flags.vibration,
      scaleError: flags.scaleError,
      jitterS: flags.jitter,
    },
    radar: {
      rateHz: flags.radarRate,
      points: flags.points,
      azimuthFovDeg: flags.azimuthFov,
      elevationFovDeg: flags.elevationFov,
      azimuthNoiseDeg: flags.angleNoise,
      elevationNoiseDeg: flags.angleNoise,
      dopplerStepMps: flags.dopplerStep,
      dopplerWrapMps: flags.dopplerWrap,
      clutter: flags.clutter,
      movers: flags.movers,
      rigPoints: flags.rigPoints,
      flat: flags.flat,
      jitterS: flags.jitter,
    },
  }
}
