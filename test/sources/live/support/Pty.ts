import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { until } from './timing.ts'

const PYTHON_RELAY = `
import os, sys, threading, tty
master, slave = os.openpty()
tty.setraw(slave)
os.symlink(os.ttyname(slave), sys.argv[1])
def relay(source, target):
    while data := os.read(source, 65536):
        while data:
            data = data[os.write(target, data):]
threading.Thread(target=relay, args=(master, 1), daemon=True).start()
relay(0, master)
`

const hasSocat = !process.env.BORESIGHT_TEST_NO_SOCAT && !spawnSync('socat', ['-V']).error

/** A real pseudo-terminal at `path`, with the test as the device on its far side. */
export class Pty {
  #folder = mkdtempSync(join(tmpdir(), 'boresight-pty-'))
  #relay
  path = join(this.#folder, 'tty')
  /** Called with what the computer sends. */
  onData

  async plug() {
    const relay = hasSocat
      ? spawn('socat', [`pty,raw,echo=0,link=${this.path}`, 'stdio'])
      : spawn('python3', ['-c', PYTHON_RELAY, this.path])
    await once(relay, 'spawn').catch((cause) => {
      throw new Error('The serial tests need socat or python3.', { cause })
    })
    relay.stdout.on('data', (bytes) => this.onData?.(bytes))
    relay.stdin.on('error', () => undefined)
    await until(() => existsSync(this.path))
    this.#relay = relay
    return this
  }

  get isPlugged() {
    return this.#relay !== undefined
  }

  /** What is sent while it is unplugged is lost, as on a cable. */
  write(bytes) {
    this.#relay?.stdin.write(bytes)
  }

  async unplug() {
    const relay = this.#relay
    this.#relay = undefined
    // First, since the system hands the terminal's number on to another test.
    rmSync(this.path, { force: true })
    if (relay?.kill('SIGKILL')) await once(relay, 'exit')
  }

  async close() {
    await this.unplug()
    rmSync(this.#folder, { recursive: true, force: true })
  }
}
