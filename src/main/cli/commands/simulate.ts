import { Option, type Command } from 'commander'
import { fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import { radians } from '../../../shared/math/units.ts'
import { scale, type Vec3 } from '../../../shared/math/vec3.ts'
import { usageError } from '../../../shared/UserError.ts'
import { isDrive, RADAR_NAMES } from '../../engine/simulation/drives.ts'
import { MOTIONS, SCENES, type Motion } from '../../engine/simulation/motions.ts'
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
  slipDistance?: number
  slipRadar?: string
  radars?: number
  scene?: SimulationOptions['scene']
  oneSided?: number
  traffic?: number
  floorEchoes?: number
  points?: number
  pointsSwing?: number
  range?: number
  noiseInSines?: boolean
  dopplerNoise?: number
  azimuthScale?: number
  elevationScale?: number
  azimuthPerDoppler?: number
  dopplerZero?: number
  dopplerScale?: number
  delayPerPoint?: number
  accelLag?: number
  accelScale?: number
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
    .option(
      '--slip-at <s>',
      'the mount slips at this time (default: halfway through)',
      quantity('s', { check: between(0, 86_400) }),
    )
    .option(
      '--slip-angle <deg>',
      'by this angle (default: 5, or 0 with --slip-distance)',
      quantity('deg', { check: between(0, 180) }),
    )
    .option('--slip-distance <m>', 'by this distance (default: 0)', quantity('m', { check: between(0, 10) }))
    .addOption(
      new Option('--slip-radar <name>', 'which of several radars slips (default: the first)').choices(
        RADAR_NAMES,
      ),
    )
    .optionsGroup('Scene:')
    .addOption(
      new Option(
        '--scene <kind>',
        'targets fill all space, or stand on a floor (default: even; walk and drives: low)',
      ).choices(SCENES),
    )
    .option(
      '--one-sided <share>',
      "share of the targets on the radar's right that give no echo (default: 0)",
      within(0, 1),
    )
    .option(
      '--floor-echoes <share>',
      'share of the echoes that come by way of the floor (default: 0)',
      within(0, 1),
    )
    .option('--clutter <share>', 'share of ghost points (default: 0.1)', within(0, 1))
    .option('--movers <share>', 'share of the points that a passer-by takes (default: 0)', within(0, 1))
    .option(
      '--traffic <share>',
      'share of the points on cars that keep pace (default: 0; town, highway: 0.2)',
      within(0, 1),
    )
    .option('--rig-points <n>', 'points on the rig itself (default: 0)', parseInteger(0, 5000))
    .optionsGroup('Radar (town, yard and highway start from an automotive one: see docs/simulator.md):')
    .option(
      '--radars <n>',
      'so many radars, each in its own radar_NAME.csv (default: 1)',
      parseInteger(1, RADAR_NAMES.length),
    )
    .option('--points <n>', 'points a scan (default: 40)', parseInteger(1, 5000))
    .option('--points-swing <share>', 'their number wanders by up to this share (default: 0)', within(0, 1))
    .option(
      '--range <m>',
      'how far it sees (default: 12; car: 40)',
      quantity('m', { check: between(2, 500) }),
    )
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
    .option('--noise-in-sines', "that noise grows toward the edge of the view, as an antenna array's does")
    .option(
      '--doppler-noise <m/s>',
      'sigma of Doppler (default: 0.01)',
      quantity('m/s', { check: between(0, 10) }),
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
    .option('--flat', 'a radar that does not measure elevation')
    .optionsGroup("The radar's flaws (none unless given):")
    .option(
      '--azimuth-scale <share>',
      'the sine of the azimuth is too large by this share',
      within(-0.5, 0.5),
    )
    .option('--elevation-scale <share>', 'the same for the elevation', within(-0.5, 0.5))
    .option(
      '--azimuth-per-doppler <deg>',
      'the azimuth moves by this for each m/s of Doppler',
      quantity('deg', { check: between(-30, 30) }),
    )
    .option(
      '--doppler-zero <m/s>',
      'what a target at rest reads',
      quantity('m/s', { check: between(-10, 10) }),
    )
    .option('--doppler-scale <share>', 'Doppler is too large by this share', within(-0.9, 10))
    .option(
      '--delay-per-point <s>',
      "a scan's stamp is later by this for each of its points; use it with --points-swing",
      quantity('s', { check: between(0, 0.01) }),
    )
    .optionsGroup('IMU and clocks:')
    .option(
      '--imu-rate <hz>',
      'samples a second (default: 200)',
      quantity('Hz', { check: between(1, 10_000) }),
    )
    .option(
      '--vibration <m/s2>',
      'RMS vibration (default: 0; car: 0.1; drives: 0.2; in flight: 0.3)',
      quantity('m/s2', { check: between(0, 100) }),
    )
    .option(
      '--scale-error <share>',
      "sigma of the IMU's scale and alignment errors (default: 0)",
      within(0, 0.2),
    )
    .option(
      '--accel-scale <share>',
      'the accelerometer reads too much by this share (default: 0)',
      within(-0.5, 0.5),
    )
    .option(
      '--accel-lag <s>',
      "the accelerometer's readings are older than the gyro's by this (default: 0)",
      quantity('s', { check: between(-0.5, 0.5) }),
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
          `The true ${(flags.radars ?? 1) > 1 ? 'mounts are' : 'mount is'} in truth.json.`,
      )
    })
}

function refuseConflicts(flags: Flags): void {
  const { radars = 1, motion, scene, slipRadar } = flags
  const hasOwnFloor = motion === 'walk' || isDrive(motion)
  const conflict = [
    (flags.slipAt ?? 0) >= flags.duration &&
      '--slip-at lies past the end of the recording. Give an earlier time.',
    radars > 1 &&
      (flags.rpy ?? flags.lever) &&
      '--rpy and --lever place one radar. Leave them out with --radars.',
    slipRadar &&
      (radars === 1 || RADAR_NAMES.indexOf(slipRadar) >= radars) &&
      `--slip-radar ${slipRadar} needs --radars ${Math.max(2, RADAR_NAMES.indexOf(slipRadar) + 1)} or more.`,
    scene === 'even' && hasOwnFloor && `--motion ${motion} always has a floor. Leave out --scene even.`,
    flags.floorEchoes && scene !== 'low' && !hasOwnFloor && '--floor-echoes needs a floor. Add --scene low.',
  ].find(Boolean)
  if (conflict) throw usageError(conflict)
}

function slipOf({ slipAt, slipAngle, slipDistance, slipRadar, duration }: Flags): SimulationOptions['slip'] {
  if ((slipAt ?? slipAngle ?? slipDistance ?? slipRadar) === undefined) return undefined
  return {
    timeS: slipAt ?? duration / 2,
    angleDeg: slipAngle ?? (slipDistance === undefined ? 5 : 0),
    distanceM: slipDistance,
  }
}

function optionsOf(flags: Flags): SimulationOptions {
  refuseConflicts(flags)
  const { radars = 1, slipRadar = RADAR_NAMES[0] } = flags
  const mount = {
    rotation: flags.rpy && fromRollPitchYaw(scale(flags.rpy, radians(1))),
    translationM: flags.lever,
    timeOffsetS: flags.offset,
  }
  const slip = slipOf(flags)
  return {
    seed: flags.seed,
    motion: flags.motion,
    scene: flags.scene,
    durationS: flags.duration,
    restS: flags.rest,
    vigour: flags.vigour,
    ...(radars === 1
      ? { mount, slip }
      : {
          radars: RADAR_NAMES.slice(0, radars).map((name) => ({
            mount,
            slip: name === slipRadar ? slip : undefined,
          })),
        }),
    imu: {
      rateHz: flags.imuRate,
      vibrationMps2: flags.vibration,
      scaleError: flags.scaleError,
      accelScaleError: flags.accelScale,
      accelLagS: flags.accelLag,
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
      maxRangeM: flags.range,
      noiseInSines: flags.noiseInSines,
      dopplerNoiseMps: flags.dopplerNoise,
      azimuthScaleError: flags.azimuthScale,
      elevationScaleError: flags.elevationScale,
      azimuthPerDopplerDeg: flags.azimuthPerDoppler,
      dopplerZeroMps: flags.dopplerZero,
      dopplerScaleError: flags.dopplerScale,
      delayPerPointS: flags.delayPerPoint,
      pointsSwing: flags.pointsSwing,
      floorEchoes: flags.floorEchoes,
      traffic: flags.traffic,
      oneSided: flags.oneSided,
      jitterS: flags.jitter,
    },
  }
}
