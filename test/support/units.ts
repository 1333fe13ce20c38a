import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runCli } from './cli.ts'

/** A recording of one unit of a production line, whose stamps are dates from noon on that day. */
export async function simulatedUnit(folder, yawDeg, day) {
  await runCli([
    'simulate',
    folder,
    '--duration',
    '15s',
    '--rpy',
    `0,10,${yawDeg}`,
    '--lever',
    '10cm,-5cm,8cm',
  ])
  const startS = Date.parse(`${day}T12:00:01Z`) / 1000
  for (const name of ['imu.csv', 'radar.csv']) {
    const text = readFileSync(join(folder, name), 'utf8')
    writeFileSync(
      join(folder, name),
      text.replace(/^-?[\d.]+/gm, (t) => (startS + Number(t)).toFixed(6)),
    )
  }
  return folder
}
