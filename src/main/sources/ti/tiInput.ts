import { existsSync } from 'node:fs'
import { basename, dirname, extname, join } from 'node:path'
import { counted } from '../../../shared/figures.ts'
import { median } from '../../../shared/math/statistics.ts'
import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { RadarScan } from '../../engine/samples.ts'
import { readPieces, readStart } from '../files/InputFile.ts'
import { readTextFile } from '../files/text.ts'
import type { Input, Stream } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import { framePeriodS, parseTiConfig, scanDurationS } from './config.ts'
import { NO_KNOWN_POINTS, TI_FIELDS, TiParser, type TiFrame } from './TiParser.ts'

const CPU_HZ = 200e6
/** A jump in the frame number beyond this is believed only if the next frame continues from it. */
const MAX_LOST_FRAMES = 10

const follows = (frame: TiFrame, previous: TiFrame | undefined) =>
  previous !== undefined &&
  frame.frameNumber > previous.frameNumber &&
  frame.frameNumber <= previous.frameNumber + MAX_LOST_FRAMES

function statedTiming(
  path: string,
  { radarRateHz, radarConfig }: RecordingRequest,
): { periodS?: number; scanDurationS?: number } {
  if (radarRateHz !== undefined) return { periodS: 1 / radarRateHz }
  const config = radarConfig ?? join(dirname(path), `${basename(path, extname(path))}.cfg`)
  if (radarConfig === undefined && !existsSync(config)) return {}
  const commands = parseTiConfig(readTextFile(config))
  const periodS = framePeriodS(commands)
  if (periodS !== undefined) return { periodS, scanDurationS: scanDurationS(commands) }
  throw new UserError(
    `${config} has no frameCfg line with a period. State the frame rate with --radar-rate HZ.`,
  )
}

/** The cycle counter is trusted only if it shows a whole number of milliseconds a frame, as configurations do. */
function countedPeriodS(frames: TiFrame[]): number | undefined {
  const steps = frames.flatMap((frame, i) => {
    const previous = frames[i - 1]
    return previous?.frameNumber === frame.frameNumber - 1
      ? [(frame.cpuCycles - previous.cpuCycles) >>> 0]
      : []
  })
  const periodMs = (1000 * median(steps)) / CPU_HZ
  const whole = Math.round(periodMs)
  return steps.length >= 10 && whole >= 10 && Math.abs(periodMs - whole) < 0.02 ? whole / 1000 : undefined
}

function* readScans(path: string, periodS: number, notes: Notes) {
  const parser = new TiParser()
  let accepted: TiFrame | undefined
  let doubtful: TiFrame | undefined
  let dropped = 0
  const scanOf = ({ frameNumber, points = new Float32Array() }: TiFrame): RadarScan => ({
    kind: 'scan',
    timeS: frameNumber * periodS,
    points,
  })
  for (const { bytes, progress } of readPieces(path, 1 << 17)) {
    const events: RadarScan[] = []
    for (const frame of parser.push(bytes)) {
      if (frame.subFrame > 0) {
        notes.add('sub-frames', 'info', `${path} has several sub-frames a frame; only the first is used.`)
        continue
      }
      const confirmed =
        doubtful && follows(frame, doubtful) && !(accepted && doubtful.frameNumber === accepted.frameNumber)
      if (doubtful && confirmed) events.push(scanOf(doubtful))
      else if (doubtful) dropped++
      doubtful = confirmed || follows(frame, accepted) ? undefined : frame
      if (!doubtful) events.push(scanOf((accepted = frame)))
    }
    if (progress === 1 && doubtful && !accepted) events.push(scanOf(doubtful))
    yield { events, progress }
  }
  if (parser.midFrame)
    notes.add('cut-off', 'info', `${path} ends within a frame, as captures do; that one is left out.`)
  const damaged = parser.damagedFrames + dropped
  if (damaged > 0) {
    const remedy = 'If that is many, check the cable and the baud rate, and send fewer outputs (guiMonitor).'
    notes.add(
      'damaged-messages',
      'warning',
      `Left out ${counted(damaged, 'damaged frame')} of ${path}. ${remedy}`,
    )
  }
}

/** A byte-for-byte capture of a TI mmWave board's data port. */
export function tiInput(path: string, request: RecordingRequest): Input {
  const frames = new TiParser().push(readStart(path, 1 << 20))
  const { periodS: stated, ...scan } = statedTiming(path, request)
  const periodS = stated ?? countedPeriodS(frames)
  const problem =
    frames.length === 0
      ? `${path} holds no whole frame of a TI radar. Capture the data port again, in binary, at 921600 baud.`
      : frames.filter(({ points }) => points).length <= frames.length / 2
        ? `${path} has ${NO_KNOWN_POINTS}.`
        : periodS === undefined
          ? `${path} does not show its frame rate. Name its .cfg with --radar-config FILE, or state it with --radar-rate HZ.`
          : undefined
  const mapping = Object.fromEntries(TI_FIELDS.map((field) => [field, field]))
  const stream: Stream = {
    sensor: 'radar',
    name: path,
    type: 'ti-uart',
    fields: TI_FIELDS,
    mapping,
    problem,
    select: { radarFile: path },
  }
  return {
    format: 'ti-capture',
    streams: [stream],
    contents: 'It is a raw capture of a TI radar.',
    reader(_, notes) {
      const clock = `frame numbers at ${Number((1000 * (periodS ?? NaN)).toPrecision(6))} ms a frame`
      if (stated === undefined) {
        const remedy = 'If that is wrong, name its .cfg with --radar-config FILE.'
        notes.add(
          'time-units',
          'info',
          `${path} is timed by ${clock}, going by the radar's cycle counter. ${remedy}`,
        )
      }
      const origin = { name: path, type: stream.type, clock, fields: TI_FIELDS, ...scan }
      return { origins: () => ({ radar: origin }), batches: readScans(path, periodS ?? NaN, notes) }
    },
  }
}
