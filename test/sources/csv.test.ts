import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { degrees, GRAVITY_MPS2 } from '../../src/main/engine/math/units.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { decodeText } from '../../src/main/sources/files/text.ts'
import { surveyRecording } from '../../src/main/sources/openRecording.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal, shifted } from './support/recordings.ts'
import { pointsOf, rigData, START_S } from './support/rig.ts'
import { csv, imuCsv, radarCsv, ticks } from './support/tables.ts'

const { imu, scans } = rigData()
const fromZero = rigData({ startS: 0 })
const plain = { 'imu.csv': imuCsv(imu), 'radar.csv': radarCsv(scans) }
const read = (text, options = {}) => look(fileWith(text, 'log.csv'), options)
const eachLine = (text, change) =>
  text
    .split('\n')
    .map((line, i) => (line ? change(line, i) : line))
    .join('\n')
const IMU_COLUMNS = 'wx,wy,wz,ax,ay,az'

describe('the plain folder', () => {
  it('is read exactly, with both sensors in order of time', async () => {
    const result = await readAll(
      folderWith({ ...plain, 'notes.txt': 'rainy', 'radar_old.csv': plain['radar.csv'] }),
    )
    expect(result.events).toEqual([...imu, ...scans].sort((a, b) => a.timeS - b.timeS))
    expect(result.findings).toEqual([])
    expect(result.origin).toMatchObject({ format: 'csv', simulated: false })
  })

  it("is marked when it is the simulator's", async () => {
    expect(
      (await readAll(folderWith({ ...plain, 'truth.json': '{ "simulated": true }' }))).origin.simulated,
    ).toBe(true)
  })

  it('lines up files on different clocks without changing their times', async () => {
    const { events } = await readAll(undefined, {
      imuFile: fileWith(plain['imu.csv']),
      radarFile: fileWith(radarCsv(fromZero.scans)),
    })
    expect(events.slice(0, 22).filter(({ kind }) => kind === 'scan')).toEqual(fromZero.scans.slice(0, 2))
  })

  it('says which file is missing, empty or the other sensor', async () => {
    expect(await refusal(readAll(folderWith({ 'imu.csv': plain['imu.csv'] })))).toMatch(
      /no radar data. It holds imu.csv/,
    )
    expect(await refusal(readAll(folderWith({ ...plain, 'radar.csv': '' })))).toMatch(/radar.csv is empty/)
    expect(await refusal(readAll(folderWith({ ...plain, 'radar.csv': 't,x,y,z,doppler\n' })))).toMatch(
      /radar.csv has no rows/,
    )
    expect(await refusal(readAll(folderWith({ ...plain, 'imu.csv': plain['radar.csv'] })))).toMatch(
      /no gyroscope x column/,
    )
  })

  it('streams a long file across the ends of its pieces', async () => {
    const long = rigData({ seconds: 60 })
    const result = await read(Buffer.from(`\ufeff${imuCsv(long.imu).replaceAll('\n', '\r\n')}`, 'utf16le'))
    expectEvents(result.imu, long.imu, 0)
    expect(result.progress.length).toBeGreaterThan(5)
  })

  it('reads scans with more points than its first look takes in', async () => {
    const dense = rigData({ seconds: 1, points: 5000 }).scans.slice(0, 3)
    expectEvents((await read(radarCsv(dense))).scans, dense, 0)
  })
})

describe('the same result as the clean files', () => {
  const semicolons = (text) => text.replaceAll(',', ';').replaceAll('.', ',')
  it.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16, big-endian, with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['a legacy code page', (text) => Buffer.from(`Messung Süd, 20 °C\n${text}`, 'latin1')],
    ['CR LF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['no final line break', (text) => text.trimEnd()],
    ['tabs', (text) => text.replaceAll(',', '\t')],
    ['aligned spaces', (text) => `% ${eachLine(text, (line) => ` ${line.replaceAll(',', '   ')}`)}`],
    ['spaces after commas', (text) => text.replaceAll(',', ', ')],
    ['semicolons and decimal commas', (text) => `sep=;\n${semicolons(text)}`],
    [
      'quoted decimal commas',
      (text) => eachLine(semicolons(text), (line) => `"${line.replaceAll(';', '","')}"`),
    ],
    ['grouped thousands', (text) => semicolons(text).replace(/^1700000(\d{3})/gm, '1.700.000.$1')],
    ['typeset minus signs', (text) => text.replaceAll('-', '−')],
    ["accountants' minus signs", (text) => text.replace(/-([\d.]+)/g, '($1)')],
    [
      'a row of totals',
      (text) => eachLine(text, (line, i) => `${i ? 'a' : 'lap'},${line}`) + `Total,${text.split('\n')[1]}\n`,
    ],
    [
      'dotted dates',
      (text) =>
        text.replace(
          /^1700000(\d+)(\.\d+)?/gm,
          (_, s, rest = '') => `14.11.2023 22:13:${20 + Number(s)}${rest}`,
        ),
    ],
    [
      'named months',
      (text) =>
        text.replace(
          /^1700000(\d+)(\.\d+)?/gm,
          (_, s, rest = '') => `14 Nov 2023 10:13:${20 + Number(s)}${rest} PM`,
        ),
    ],
    [
      'ISO times in the basic form',
      (text) =>
        text.replace(/^[\d.]+/gm, (time) =>
          new Date(Math.round(time * 1000)).toISOString().replace(/[-:]/g, ''),
        ),
    ],
    ['a unit in each time', (text) => text.replace(/^[\d.]+/gm, '$& s')],
    [
      'the same, in ms and with no space',
      (text) => text.replace(/^[\d.]+/gm, (time) => `${ticks(Number(time), 1)}ms`),
    ],
    ['the same, with decimal commas', (text) => semicolons(text.replace(/^[\d.]+/gm, '$& s'))],
    [
      'nanoseconds after a point, without their leading zeros',
      (text) =>
        text.replace(/^[\d.]+/gm, (time) => `${Math.floor(time)}.${ticks(Number(time), 1e6) % 10n ** 9n}`),
    ],
    ['capitals', (text) => text.toUpperCase()],
    ['reversed columns', (text) => eachLine(text, (line) => line.split(',').reverse().join())],
    [
      'an index and a remark',
      (text) => eachLine(text, (line, i) => (i ? `${i},${line},"calm, dry"` : `,${line},remark`)),
    ],
    ['trailing delimiters', (text) => eachLine(text, (line) => `${line},`)],
    [
      'title, empty and comment rows',
      (text) =>
        `Rig 4,,,\nDate,2024-05-01\n\n${eachLine(text, (line, i) => (i % 9 ? line : `${line}\n\n,,,\n# lap 2`))}End of log\n`,
    ],
    [
      'a header that comes again',
      (text) => eachLine(text, (line, i) => (i === 50 ? `${text.split('\n')[0]}\n${line}` : line)),
    ],
    ['repeated rows', (text) => eachLine(text, (line, i) => (i % 3 === 1 ? `${line}\n${line}` : line))],
    ['nanoseconds beyond 2⁵³', (text) => text.replace(/^[\d.]+/gm, (time) => ticks(Number(time), 1e6))],
    ['microseconds', (text) => text.replace(/^[\d.]+/gm, (time) => ticks(Number(time), 1000))],
    ['milliseconds', (text) => text.replace(/^[\d.]+/gm, (time) => ticks(Number(time), 1))],
    [
      'ISO times',
      (text) => text.replace(/^[\d.]+/gm, (time) => new Date(Math.round(time * 1000)).toISOString()),
    ],
    [
      'ISO times in another zone',
      (text) =>
        text.replace(/^[\d.]+/gm, (time) =>
          new Date(Math.round(time * 1000) + 19_800_000)
            .toISOString()
            .replace('T', ' ')
            .replace('Z', '+05:30'),
        ),
    ],
  ])('with %s', async (_, change) => {
    const result = await readAll(
      folderWith({ 'imu.csv': change(plain['imu.csv']), 'radar.csv': change(plain['radar.csv']) }),
    )
    expectEvents(result.imu, imu, 0)
    expectEvents(result.scans, scans, 0)
    expect(result.findings.filter(({ severity }) => severity !== 'info')).toEqual([])
  })

  it('with rows sorted by something else', async () => {
    const random = new Random(2)
    const [header, ...rows] = plain['radar.csv'].trim().split('\n')
    const mixed = rows
      .map((row) => [random.uniform(), row])
      .sort(([a], [b]) => a - b)
      .map(([, row]) => [row])
    const sums = (list) => list.map(({ timeS, points }) => [timeS, points.reduce((a, b) => a + b)])
    expect(sums((await read(csv(header, mixed))).scans)).toEqual(sums(scans))
    expectEvents((await read(imuCsv(imu.toReversed()))).imu, imu, 0)
  })

  it('for small text files such as YAML', () => {
    const text = 'name: Süd 5°\n'
    const wide = Buffer.from(`\ufeff${text}`, 'utf16le')
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(`\ufeff${text}`),
      Buffer.from(text, 'latin1'),
      wide,
      Buffer.from(wide).swap16(),
    ]) {
      expect(decodeText(bytes)).toBe(text)
    }
  })
})

describe('names and units', () => {
  const three = (pattern) =>
    [...'xyz'].map((axis) => pattern.replace('?', axis).replace('!', axis.toUpperCase())).join()

  it.each([
    ['time', 'gyro_?', 'accel_?'],
    ['Timestamp [s]', 'Gyr!', 'Acc!'],
    ['time_s', 'gyro_?_rad_s', 'acc_?_m_s2'],
    ['stamp', 'g?', 'a?'],
    ['T', '?gyro', '?acc'],
    ['t', 'imu_w?', 'imu_a?'],
    ['t', 'angular_velocity.?', 'linear_acceleration.?'],
    ['#timestamp', 'w_RS_S_? [rad s^-1]', 'a_RS_S_? [m s^-2]'],
    ['Time in s', 'Gyro ! in rad/s', 'Acc ! in m/s2'],
    ['Timestamp (Unix seconds)', 'gyro(?)', 'acc[?]'],
    ['host_time', 'omega_?', 'alpha_?'],
    ['Zeit [s]', 'Drehrate !', 'Beschleunigung !'],
    ['Time (sec)', 'ω? (rad/sec)', 'Acceleration ! (m/s²)'],
  ])('knows %s, %s and %s', async (time, gyro, accel) => {
    const result = await read(imuCsv(imu, [time, three(gyro), three(accel)].join()))
    expectEvents(result.imu, imu, 0)
    expect(result.findings).toEqual([])
  })

  const foreign = imu.map((sample) => ({
    ...sample,
    gyroRadS: sample.gyroRadS.map(degrees),
    accelMps2: sample.accelMps2.map((a) => a / GRAVITY_MPS2),
  }))
  it.each([
    ['brackets', `Time (s),${three('Gyroscope ! (deg/s)')},${three('Accelerometer ! (g)')}`],
    ['suffixes', `t,${three('gyro_?_dps')},${three('acc_?_g')}`],
    ['a code page', `t,${three('w? [°/s]')},${three('a? [G]')}`],
    ['a row of their own', `t,${IMU_COLUMNS}\ns,${three('deg/s')},g,g,g`],
    ['merged cells', `,Gyro (deg/s),,,Accel (g),,\nt,${three('?')},${three('?')}`],
  ])('converts deg/s and g stated in %s, and says so', async (_, header) => {
    const result = await read(Buffer.from(imuCsv(foreign, header), 'latin1'))
    expectEvents(result.imu, imu, 1e-12)
    expect(result.findings).toMatchObject([
      { code: 'gyro-units', severity: 'info' },
      { code: 'accel-units', severity: 'info' },
    ])
  })

  it('converts units that stand in the cells, and reads no cell whose unit is another', async () => {
    const row = (s) => [s.timeS, ...s.gyroRadS.map((w) => `${w} °/s`), ...s.accelMps2.map((a) => `${a}g`)]
    const text = csv(`Ranges,2000 dps,16 g\nt,${IMU_COLUMNS}`, foreign.map(row))
    const result = await read(text)
    expectEvents(result.imu, imu, 1e-12)
    expect(result.codes).toEqual(['gyro-units', 'accel-units'])
    const mixed = await read(text.replace(/(\d)g/, '$1mg'))
    expectEvents(mixed.imu, imu.slice(1), 1e-12)
    expect(mixed.codes).toContain('unreadable-rows')
    const point = (t, p) => [
      t,
      `${100 * p.x} cm`,
      `${p.y} m`,
      `${p.z} m`,
      `${3.6 * p.doppler} km/h`,
      `${p.snr} dB`,
    ]
    expectEvents((await read(radarCsv(scans, undefined, point))).scans, scans)
  })

  it('leaves units that no header states to the engine', async () => {
    expectEvents((await read(imuCsv(foreign))).imu, foreign, 0)
  })

  it.each([
    [
      'Time,X (mm),Y (mm),Z (mm),Velocity (km/h),SNR (dB)',
      (t, p) => [t, 1000 * p.x, 1000 * p.y, 1000 * p.z, 3.6 * p.doppler, p.snr],
    ],
    [
      't,range,azimuth,elevation,range_rate,power',
      (t, p) => [t, p.range, p.azimuth, p.elevation, p.doppler, p.snr],
    ],
    [
      't,x (mm),y,z,v_r_uncompensated,snr',
      (t, p) => [t, 1000 * p.x, 1000 * p.y, 1000 * p.z, p.doppler, p.snr],
    ],
    ['lap_time,scan,x,y,z,doppler,snr', (t, p, i) => [t, i >> 2, p.x, p.y, p.z, p.doppler, p.snr]],
    ['t,r,az,el,vr,snr', (t, p) => [t, p.range, degrees(p.azimuth), degrees(p.elevation), p.doppler, p.snr]],
    [
      't,range_m,azimuth_deg,elevation_deg,doppler_mps,snr_db',
      (t, p) => [t, p.range, degrees(p.azimuth), degrees(p.elevation), p.doppler, p.snr],
    ],
    [
      't,x,y,range,azimuth,elevation,doppler,snr',
      (t, p) => [t, p.x, p.y, p.range, p.azimuth, p.elevation, p.doppler, p.snr],
    ],
  ])('reads a radar with %s', async (header, row) => {
    expectEvents((await read(radarCsv(scans, header, row))).scans, scans)
  })

  it('takes 0 for a missing height, and says so', async () => {
    const result = await read(radarCsv(scans, 't,x,y,doppler', (t, p) => [t, p.x, p.y, p.doppler]))
    expect([result.codes, result.scans[0].points[2]]).toEqual([['no-elevation'], 0])
  })

  it.each([
    ['unknown names', imuCsv(imu, 't,c1,c2,c3,c4,c5,c6'), /--imu-fields/],
    ['no header', imuCsv(imu, ''), /no header.*--imu-fields t=1/],
    ['raw counts', imuCsv(imu, `t,${three('w? (LSB)')},${three('a?')}`), /not a known unit/],
    ['a name used twice', imuCsv(imu, 't,wx,wy,wz,ax,ax,az'), /column 5.*column 6.*--imu-fields ax=/],
    [
      'a header that is too long',
      imuCsv(imu, `t,${IMU_COLUMNS},temperature`),
      /7 cells where the header has 8/,
    ],
    ['decimal commas between commas', plain['imu.csv'].replaceAll('.', ','), /semicolons between/],
    [
      'a comma that may group thousands',
      `t;${IMU_COLUMNS.replaceAll(',', ';')}\n0;1,234;2,345;1;1;1;9,810\n`,
      /--decimal/,
    ],
    [
      'numbers that a spreadsheet regrouped',
      plain['imu.csv'].replace(/([1-9])\.(\d{3})(\d{3})/g, '$1.$2.$3'),
      /cannot be read/,
    ],
    ['times that a spreadsheet rounded', imuCsv(imu, undefined, () => '1.7E+18'), /rounded/],
    ['times in whole seconds', imuCsv(imu, `Time (s),${IMU_COLUMNS}`, Math.floor), /--imu-rate/],
    ['scans in whole seconds', radarCsv(scans).replace(/^(\d+)\.\d+/gm, '$1'), /too coarse/],
    [
      'times that belie their header',
      imuCsv(imu, `Time (s),${IMU_COLUMNS}`, (t) => ticks(t, 1)),
      /does not fit its unit/,
    ],
    [
      'two radars in one file',
      radarCsv(scans, 't,x,y,z,doppler,radar_id', (t, p) => [t, p.x, p.y, p.z, p.doppler, p.id % 2]),
      /several sensors/,
    ],
    [
      'two radars told apart by their frames',
      radarCsv(scans, 't,x,y,z,doppler,frame_id', (t, p, i) => [
        t,
        p.x,
        p.y,
        p.z,
        p.doppler,
        i % 2 ? 'left' : 'right',
      ]),
      /several sensors \(right, left\)/,
    ],
    [
      "two of an autopilot's IMUs",
      imuCsv(imu, `t,I,${IMU_COLUMNS}`, (t, i) => [t, i % 2]),
      /"I" shows rows of several/,
    ],
    [
      'cells that belie their header',
      imuCsv(imu, `t (ms),${IMU_COLUMNS}`, (t) => `${t} s`),
      /below "t \(ms\)" are in s/,
    ],
    [
      'an unknown unit in the cells',
      plain['imu.csv'].replace(/\d$/gm, '$& LSB'),
      /"az \(LSB\)" is not a known unit/,
    ],
  ])('refuses %s, with the remedy', async (_, text, message) => {
    expect(await refusal(read(text))).toMatch(message)
  })

  it('takes a mapping by name or by number', async () => {
    const byNumber = Object.fromEntries(`t,${IMU_COLUMNS}`.split(',').map((role, i) => [role, String(i + 1)]))
    expectEvents((await read(imuCsv(imu, ''), { imuFields: byNumber })).imu, imu, 0)
    const path = fileWith(radarCsv(scans, 'when,x,y,z,dv,snr'))
    expect((await surveyRecording({ path })).radar.needs).toBe('mapping')
    expectEvents((await look(path, { radarFields: { t: 'When', doppler: 'dv' } })).scans, scans, 0)
  })
})

describe('time columns', () => {
  const timed = (name, time) => imuCsv(fromZero.imu, `${name},${IMU_COLUMNS}`, time)

  it.each([
    ['time', (t) => ticks(t, 1), 0],
    ['time', (t) => ticks(t + 2000, 1000), 2000],
    ['SampleTimeFine', (t) => ticks(t, 10), 0],
    ['SampleTimeFine', (t) => ticks(t, 1000), 0],
    ['sec,nsec', (t) => `${Math.floor(t)},${ticks(t % 1, 1e6)}`, 0],
    ['sec,usec', (t) => `${Math.floor(t)},${ticks(t % 1, 1000)}`, 0],
    ['i,exposure_time,time_unix_ns', (t, i) => [i, 3 + (i % 5), ticks(t, 1e6)], 0],
    ['t', (t) => `0 days 00:00:0${t}`, 0],
    ['time_sec,time_ns', (t) => `${t},${ticks(t, 1e6)}`, 0],
    ['micros', (t) => (ticks(t, 1000) + 4_294_000_000n) % 2n ** 32n, 4294],
    ['SampleTimeFine', (t) => (ticks(t, 10) + 863_990_000n) % 864_000_000n, 86_399],
    [
      'Date,Time',
      (t) => `01/02/2024,${new Date(Math.round(t * 1000) - 1000).toISOString().slice(11, 23)}`,
      86_399,
    ],
    ['// Sample rate: 100.0Hz\nCounter', (_, i) => (i + 65_500) % 65_536, 655],
    ['// Update Rate: 100.0Hz\nPacketCounter,SampleTimeFine', (_, i) => `${i},`, 0],
  ])('reads %j', async (name, time, startS) => {
    expectEvents((await read(timed(name, time))).imu, shifted(fromZero.imu, startS), 1e-9)
  })

  it('uses only the time of day of a date that could be either way round, and says so', async () => {
    const result = await read(timed('time', (t) => `01/02/2024 00:01:${t.toFixed(2).padStart(5, '0')}`))
    expectEvents(result.imu, shifted(fromZero.imu, 60), 1e-9)
    expect(result.codes).toEqual(['time-units'])
  })

  it('asks whether 0, 1, 2 are milliseconds or a count', async () => {
    const text = timed('t', (_, i) => i)
    expect(await refusal(read(text))).toMatch(/--imu-time-unit.*--imu-rate/)
    expectEvents((await read(text, { imuRateHz: 100 })).imu, fromZero.imu)
    expect((await read(text, { imuTimeUnit: 'ms' })).imu[10].timeS).toBe(0.01)
  })

  it('counts rows or frames at a stated rate', async () => {
    const untimed = timed('label', () => 'a')
    expect(await refusal(read(untimed))).toMatch(/no time column.*--imu-rate/)
    expectEvents((await read(untimed, { imuRateHz: 100 })).imu, fromZero.imu)
    const frames = radarCsv(scans, 'frame,x,y,z,doppler,snr', (_, p, frame) => [
      frame,
      p.x,
      p.y,
      p.z,
      p.doppler,
      p.snr,
    ])
    expect(await refusal(read(frames))).toMatch(/only counts.*--radar-rate/)
    expectEvents((await read(frames, { radarRateHz: 10 })).scans, shifted(fromZero.scans, -0.005))
  })

  it('does not take ticks for milliseconds', async () => {
    expect(await refusal(read(timed('time', (t) => ticks(t, 10))))).toMatch(/--imu-time-unit/)
    // At 200 Hz they would pass for 20 Hz, but for the other file's length.
    const folder = folderWith({
      'imu.csv': timed('time', (t) => ticks(t, 5)),
      'radar.csv': radarCsv(fromZero.scans.slice(0, 10)),
    })
    expect(await refusal(readAll(folder))).toMatch(
      /lasts about 9.9 s if its times are in ms.*--imu-time-unit/,
    )
    expect((await readAll(folder, { imuTimeUnit: '0.1ms' })).imu[1].timeS).toBe(0.005)
  })

  it.each([
    ['frame', (p, frame) => frame],
    ['point_id', (p) => p.id],
    ['noise', () => 3],
  ])('gathers points that each have their own time, with a %s column', async (name, extra) => {
    const row = (t, p, frame) => [t + p.id * 1e-5, p.x, p.y, p.z, p.doppler, p.snr, extra(p, frame)]
    expectEvents((await read(radarCsv(scans, `t,x,y,z,doppler,snr,${name}`, row))).scans, scans)
  })

  it.each([
    ['point_id', 16],
    ['noise', 4],
  ])('does so with a %s column when %i points share each millisecond', async (name, sharing) => {
    const dense = rigData({ points: 30 }).scans
    const row = (t, p) => [
      (t + Math.floor(p.id / sharing) / 1000).toFixed(3),
      p.x,
      p.y,
      p.z,
      p.doppler,
      p.snr,
      p.id,
    ]
    expectEvents((await read(radarCsv(dense, `t,x,y,z,doppler,snr,${name}`, row))).scans, dense)
  })

  it('keeps apart whole scans that are stamped in bursts', async () => {
    const bursty = scans.map((scan, i) => ({ ...scan, timeS: scan.timeS - (i % 2) * 0.098 }))
    const row = (t, p) => [t, p.x, p.y, p.z, p.doppler, p.snr, p.id]
    expectEvents((await read(radarCsv(bursty, 't,x,y,z,doppler,snr,point_id', row))).scans, bursty)
  })
})

describe("other programs' exports", () => {
  const columns = (prefix, separator) =>
    ['angular_velocity', 'linear_acceleration'].flatMap((name) =>
      [...'xyz'].map((axis) => prefix + name + separator + axis),
    )
  const received = (timeS) => ticks(timeS + 0.03, 1e6)

  it('reads a EuRoC folder', async () => {
    const text = imuCsv(imu, `#timestamp [ns],${IMU_COLUMNS}`, (t) => ticks(t, 1e6))
    expectEvents((await look(folderWith({ 'mav0/imu0/data.csv': text }))).imu, imu, 0)
  })

  it('reads ros2 topic echo --csv, which has no header', async () => {
    const covariance = Array(9).fill('0.0')
    const row = ({ timeS, gyroRadS, accelMps2 }) => [
      ...[Math.floor(timeS), ticks(timeS % 1, 1e6), 'imu_link', 0, 0, 0, 1],
      ...[covariance, gyroRadS, covariance, accelMps2, covariance].flat(),
    ]
    expectEvents((await read(csv('', imu.map(row)))).imu, imu)
  })

  it("reads PX4's vectors", async () => {
    const vector = (name) => [0, 1, 2].map((i) => `${name}[${i}]`)
    const header = ['timestamp', vector('gyro_rad'), vector('accelerometer_m_s2')].join()
    expectEvents((await read(imuCsv(imu, header, (t) => ticks(t, 1000)))).imu, imu, 0)
  })

  it('reads rostopic echo -p by its header stamps, unless those are 0', async () => {
    const header = `%time,field.header.seq,field.header.stamp,field.header.frame_id,${columns('field.', '.')}`
    expectEvents(
      (await read(imuCsv(imu, header, (t, i) => [received(t), i, ticks(t, 1e6), 'imu']))).imu,
      imu,
      0,
    )
    expectEvents(
      (await read(imuCsv(imu, header, (t, i) => [received(t), i, 0, 'imu']))).imu,
      shifted(imu, 0.03),
    )
  })

  it("reads rostopic's ragged rows of targets, and explains its clouds", async () => {
    const names = ['target_id', 'snr', 'range', 'speed', 'azimuth', 'elevation']
    const header = [
      '%time,field.header.stamp',
      ...pointsOf(scans[1]).flatMap(({ id }) => names.map((name) => `field.targets${id}.${name}`)),
    ]
    const row = (scan) => [
      received(scan.timeS),
      ticks(scan.timeS, 1e6),
      ...pointsOf(scan).flatMap((p) => [
        p.id,
        p.snr,
        p.range,
        p.doppler,
        degrees(p.azimuth),
        degrees(p.elevation),
      ]),
    ]
    expectEvents((await read(csv(header.join(), scans.slice(1).map(row)))).scans, scans.slice(1))
    expect(await refusal(read('%time,field.height,field.width,field.point_step\n1,1,40,32\n'))).toMatch(
      /bag itself/,
    )
  })

  it("reads PlotJuggler's shared table, where an empty cell is no sample", async () => {
    const names = ['azimuth', 'doppler_velocity', 'elevation', 'range', 'amplitude']
    const slots = Array.from({ length: 8 }, (_, i) =>
      names.map((name) => `/radar/returns[${i}]/${name}`),
    ).flat()
    const header = [
      '__time',
      ...columns('/imu/', '/'),
      '/imu/header/stamp/sec',
      '/imu/header/stamp/nanosec',
      '/radar/header/stamp',
      ...slots,
      ...columns('/camera/imu/', '/'),
    ]
    const padded = (cells) => header.map((_, i) => cells[i] ?? '')
    const rows = [
      ...imu.map((s) =>
        padded([s.timeS + 0.03, ...s.gyroRadS, ...s.accelMps2, Math.floor(s.timeS), ticks(s.timeS % 1, 1e6)]),
      ),
      ...scans.map((s) =>
        padded([
          s.timeS + 0.03,
          ...Array(8),
          s.timeS,
          ...pointsOf(s).flatMap((p) => [p.azimuth, p.doppler, p.elevation, p.range, p.snr]),
        ]),
      ),
      ...imu.map((s) => padded([s.timeS + 0.031, ...Array(49), ...s.accelMps2, ...s.gyroRadS])),
    ].sort(([a], [b]) => a - b)
    const path = fileWith(csv(header.join(), rows))
    expect(await refusal(readAll(path))).toMatch(/2 IMUs: \/imu, \/camera\/imu.*--imu-topic/)
    const result = await readAll(path, { imuTopic: '/imu' })
    expectEvents(result.imu, imu)
    expectEvents(result.scans, scans)
  })
})

describe('damaged rows', () => {
  it.each(['NaN', '', '#DIV/0!', 'approx. 3', '1,2'])(
    'leaves out a row with %j in it, and names the line',
    async (cell) => {
      const result = await read(
        eachLine(plain['imu.csv'], (line, i) => (i === 1 ? line.replace(/^[^,]*/, cell) : line)),
      )
      expectEvents(result.imu, imu.slice(1), 0)
      expect(result.findings).toMatchObject([
        { code: 'unreadable-rows', severity: 'warning', message: expect.stringContaining('line 2') },
      ])
    },
  )

  it('says that a file is cut off', async () => {
    const result = await read(`${plain['imu.csv']}${START_S + 2},0.1,0.`)
    expectEvents(result.imu, imu, 0)
    expect(result.codes).toEqual(['cut-off'])
  })

  it.each([
    [
      'value',
      `t,${IMU_COLUMNS}`,
      (s) => [s.timeS, ...[...s.gyroRadS, ...s.accelMps2].map((v) => v.toExponential(8))],
    ],
    ['time', `${IMU_COLUMNS},t`, (s) => [...s.gyroRadS, ...s.accelMps2, ticks(s.timeS, 1e6)]],
  ])('sees a cut within the last %s, which leaves a number', async (_, header, row) => {
    const text = csv(header, imu.map(row))
    const result = await read(text.slice(0, -4))
    expectEvents(result.imu, imu.slice(0, -1), 0)
    expect(result.codes).toContain('cut-off')
    expectEvents((await read(text.trimEnd())).imu, imu, 0)
  })

  it('refuses a file whose form changes part of the way through', async () => {
    const text = eachLine(plain['imu.csv'], (line, i) =>
      i > 60 && i < 120 ? line.replaceAll(',', ';') : line,
    )
    expect(await refusal(read(text))).toMatch(/59 rows.*line 62/)
  })

  it('finds loose files by their columns, and asks which of two radars', async () => {
    const folder = folderWith({
      'xsens.txt': plain['imu.csv'],
      'front.csv': plain['radar.csv'],
      'rear.csv': plain['radar.csv'],
      'gps.csv': 't,lat,lon\n0,1,2\n',
    })
    expect(await refusal(readAll(folder))).toMatch(/2 radars.*--radar FILE/)
    expectEvents((await readAll(folder, { radarFile: join(folder, 'rear.csv') })).scans, scans, 0)
  })
})
