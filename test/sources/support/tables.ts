import { pointsOf } from './rig.ts'

export const csv = (header, rows, delimiter = ',') =>
  [header, ...rows.map((row) => row.join(delimiter)), ''].join('\n')

export const imuCsv = (imu, header = 't,wx,wy,wz,ax,ay,az', time = (timeS) => timeS) =>
  csv(
    header,
    imu.map(({ timeS, gyroRadS, accelMps2 }, i) => [time(timeS, i), ...gyroRadS, ...accelMps2]),
  )

export const radarCsv = (
  scans,
  header = 't,x,y,z,doppler,snr',
  row = (timeS, p) => [timeS, p.x, p.y, p.z, p.doppler, p.snr],
) =>
  csv(
    header,
    scans.flatMap((scan, frame) => pointsOf(scan).map((point) => row(scan.timeS, point, frame))),
  )

/** Exact, for times in whole milliseconds. */
export const ticks = (timeS, perMs) => BigInt(Math.round(timeS * 1000)) * BigInt(perMs)
