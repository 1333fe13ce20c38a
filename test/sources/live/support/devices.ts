import { writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { tiFrame } from '../../support/tiFrames.ts'
import { Pty } from './Pty.ts'

/** 10 frames a second; Doppler to ±4.0 m/s in steps of 0.125. */
export const SOUND_CONFIG = `% A comment
sensorStop
flushCfg
channelCfg 15 7 0

profileCfg 0 60 60 7 40 0 0 100 1 128 4000 0 0 30
frameCfg 0 2 64 0 100 1 0
guiMonitor -1 1 0 0 0 0 0
clutterRemoval -1 0
aoaFovCfg -1 -90 90 -90 90
cfarFovCfg -1 1 -4 4
sensorStart
`

/** A TI board's two ports. `answers` replaces "Done" for a command; null is a board that has halted. */
export class TiBoard {
  commands = new Pty()
  data = new Pty()
  heard = []
  isRunning = false
  #frameNumber = 0

  constructor(answers = {}) {
    let typed = ''
    this.commands.onData = (bytes) => {
      const lines = (typed + bytes).split('\n')
      typed = lines.pop()
      for (const line of lines) {
        const [name] = line.split(' ')
        const { [name]: answer = 'Done' } = answers
        this.heard.push(line)
        if (name === 'sensorStop') this.isRunning = false
        if (name === 'sensorStart' && answer === 'Done') [this.isRunning, this.#frameNumber] = [true, 0]
        if (answer !== null) this.commands.write(`${line}\n\r${answer}\n\rmmwDemo:/>`)
      }
    }
  }

  async plug() {
    await Promise.all([this.commands.plug(), this.data.plug()])
    return this
  }

  /** The request for a link to it that sends this `.cfg`. */
  link(config = SOUND_CONFIG) {
    const configPath = join(dirname(this.commands.path), 'radar.cfg')
    writeFileSync(configPath, config)
    return { kind: 'ti', dataPort: this.data.path, commandPort: this.commands.path, configPath }
  }

  send(scan) {
    if (this.isRunning) this.data.write(tiFrame(scan, ++this.#frameNumber))
  }

  /** It is powered by the same cable, so it forgets its configuration. */
  async unplug() {
    this.isRunning = false
    await Promise.all([this.commands.unplug(), this.data.unplug()])
  }

  async close() {
    await Promise.all([this.commands.close(), this.data.close()])
  }
}

/** An IMU as its maker's software leaves it on closing: silent until it is sent `resume`. */
export class PausedImu extends Pty {
  heard = Buffer.alloc(0)
  #resume

  constructor(resume) {
    super()
    this.#resume = resume
  }

  onData = (bytes) => (this.heard = Buffer.concat([this.heard, bytes]))

  write(bytes) {
    if (this.heard.includes(this.#resume)) super.write(bytes)
  }
}
