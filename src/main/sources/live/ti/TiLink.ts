import type { TiRequest } from '../../../../shared/liveSchema.ts'
import { usageError, UserError } from '../../../../shared/UserError.ts'
import { readTextFile } from '../../files/text.ts'
import type { Notes } from '../../Notes.ts'
import { framePeriodS, parseTiConfig, scanDurationS, type TiCommand } from '../../ti/config.ts'
import { NO_KNOWN_POINTS, TI_FIELDS, TiParser, type TiFrame } from '../../ti/TiParser.ts'
import { excerpt } from '../../wording.ts'
import { MAPPED } from '../Channel.ts'
import type { Connection } from '../Connection.ts'
import { SerialLink } from '../SerialLink.ts'
import { Port } from '../serialPort.ts'
import { configAdvice } from './advice.ts'
import { sendConfig } from './sendConfig.ts'

const BAUD = { commands: 115_200, data: 921_600 }
/** How long to listen, after a break, for a board that kept running and needs no new configuration. */
const STILL_RUNNING_S = 1

function readConfig(path: string): TiCommand[] {
  const commands = parseTiConfig(readTextFile(path))
  if (commands.some(({ name }) => /^(frameCfg|advFrameCfg)$/.test(name))) return commands
  throw new UserError(
    `${path} has no frameCfg line, so it is not a TI radar's .cfg. Save one from TI's mmWave Demo Visualizer.`,
  )
}

/** Configurations have a whole number of milliseconds to a frame, or of frames to a second. */
function roundPeriodS(measuredS: number): number {
  const miss = (periodS: number) => Math.abs(periodS / measuredS - 1)
  const [inMs, inHz] = [Math.round(1000 * measuredS) / 1000, 1 / Math.round(1 / measuredS)]
  const nearest = miss(inHz) < miss(inMs) + 0.002 ? inHz : inMs
  return miss(nearest) < 0.01 ? nearest : measuredS
}

/** A TI mmWave board with the out-of-box demo, on its command and data ports. */
export class TiLink extends SerialLink {
  readonly format = 'ti'
  readonly #setup: { port: Port; commands: TiCommand[]; file: string } | undefined
  readonly #scanDurationS: number | undefined
  #periodS: number | undefined
  #frames = 0

  constructor({ dataPort, baud, commandPort, configPath }: TiRequest, notes: Notes) {
    if (commandPort !== undefined && configPath === undefined) {
      throw usageError('Name the .cfg to send to the radar, with --radar-config FILE.')
    }
    const commands = configPath === undefined ? [] : readConfig(configPath)
    const configuredBaud = commands.findLast(({ name }) => name === 'configDataPort')?.values[0]
    super('radar', new Port(dataPort, baud ?? (configuredBaud || BAUD.data)), notes)
    const file = excerpt(configPath ?? '')
    if (commandPort !== undefined)
      this.#setup = { port: new Port(commandPort, BAUD.commands), commands, file }
    for (const { code, severity, message } of configAdvice(commands, file)) notes.add(code, severity, message)
    this.#periodS = framePeriodS(commands)
    this.#scanDurationS = scanDurationS(commands)
    this.channel.hint = this.#setup
      ? 'The radar took its .cfg, but sends nothing. Check that this is its data port.'
      : 'Nothing comes from the radar. Start it, or name its command port and a .cfg to have it started.'
    this.channel.useDeviceClock((measuredS) => {
      this.#periodS = this.checkedUnitS(this.#periodS, measuredS, roundPeriodS)
      return this.#periodS
    })
  }

  origins() {
    const period = this.#periodS ? ` at ${Number((1000 * this.#periodS).toPrecision(5))} ms a frame` : ''
    const clock = `the radar's frame numbers${period}, ${MAPPED}`
    return {
      radar: {
        name: this.location,
        type: 'ti-uart',
        clock,
        fields: TI_FIELDS,
        scanDurationS: this.#scanDurationS,
      },
    }
  }

  async connect(connection: Connection): Promise<void> {
    const framesBefore = this.#frames
    const mayBeRunning = !this.#setup || framesBefore > 0
    // Until the board starts anew, its frames are those of some earlier configuration.
    let receive = mayBeRunning ? this.#receiver() : undefined
    await this.listen(connection, (bytes, arrivalS) => receive?.(bytes, arrivalS))
    if (
      this.#setup &&
      !(mayBeRunning && (await connection.until(() => this.#frames > framesBefore, STILL_RUNNING_S)))
    ) {
      const { port, commands, file } = this.#setup
      await sendConfig(port, commands, file, connection.signal, () => (receive = this.#receiver()))
    }
    this.watch(connection)
  }

  protected problem(): string {
    return this.#frames > 0
      ? `its frames have ${NO_KNOWN_POINTS}`
      : `none is a frame of a TI radar. Check that this is the data port, and the baud rate (now ${this.port.baud})`
  }

  /** A frame is timed by its first byte: the rest takes longer the more points there are. */
  #receiver(): (bytes: Buffer, arrivalS: number) => void {
    const parser = new TiParser()
    let begunS: number | undefined
    return (bytes, arrivalS) => {
      const damagedBefore = parser.damagedFrames
      const frames = parser.push(bytes)
      if (parser.damagedFrames > damagedBefore) begunS = undefined
      this.noteDamage(parser.damagedFrames - damagedBefore)
      for (const frame of frames) {
        this.#take(frame, begunS ?? arrivalS)
        begunS = undefined
      }
      begunS = parser.midFrame ? (begunS ?? arrivalS) : undefined
    }
  }

  #take({ frameNumber, subFrame, points }: TiFrame, arrivalS: number): void {
    this.#frames++
    if (subFrame > 0) {
      this.notes.add(
        'sub-frames',
        'info',
        'The radar sends several sub-frames a frame; only the first is used.',
      )
    } else if (points) {
      this.channel.hear()
      this.channel.push({ kind: 'scan', timeS: frameNumber, points }, arrivalS)
    }
  }
}
