import { readdir, realpath } from 'node:fs/promises'
import { join } from 'node:path'
import type { SerialPortInfo } from '../../../shared/liveSchema.ts'
import { messageOf, UserError } from '../../../shared/UserError.ts'
import { excerpt } from '../wording.ts'
import { LinkError, type Connection } from './Connection.ts'
import { Line, type Receive, type Write } from './Line.ts'
import { hostTimeS } from './time/Clock.ts'

/** Where Linux names USB ports by the device, not by the order of plugging in. */
const BY_ID = '/dev/serial/by-id'

const CAUSES: [RegExp, string][] = [
  [
    /no such file|file not found|no such device/i,
    'there is no such port. Plug the device in, or check the name with "boresight links"',
  ],
  [/lock|busy|access denied/i, 'another program is using it. Close that program'],
  [
    /permission denied|not permitted/i,
    'permission denied. On Linux, join the group that owns the port (usually dialout) and log in again',
  ],
  [
    /ioctl|is a directory|not supported/i,
    'it is not a serial port, or cannot run at that baud rate. Check both',
  ],
]

const filesIn = async (folder: string) => (await readdir(folder).catch(() => [])).sort()
const resolved = (path: string) => realpath(path).catch(() => path)

async function namedPorts(): Promise<SerialPortInfo[]> {
  const names = await filesIn(BY_ID)
  return Promise.all(
    names.map(async (name) => ({ path: await resolved(join(BY_ID, name)), description: name })),
  )
}

/** Never fails; where ports cannot be listed there are none, and the user types a path. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  try {
    const { SerialPort } = await import('serialport')
    // The library's own type for these does not resolve.
    const listed = (await SerialPort.list()) as { path: string; manufacturer?: string; pnpId?: string }[]
    const ports = listed.map(({ path, manufacturer, pnpId }) => ({
      path,
      description: [manufacturer, pnpId].filter(Boolean).join(', '),
    }))
    return ports.sort((a, b) => Number(!a.description) - Number(!b.description))
  } catch {
    // The library needs udevadm, which small systems and containers lack.
    const named = await namedPorts()
    const paths = (await filesIn('/dev')).filter((name) => /^tty(USB|ACM|AMA|THS)\d/.test(name))
    return paths
      .map((name) => join('/dev', name))
      .map((path) => named.find((port) => port.path === path) ?? { path, description: '' })
  }
}

/** A serial port by the user's name for it. It is found again if it comes back under another number. */
export class Port extends Line {
  readonly name: string
  override readonly baud: number
  readonly checks = 'its power and cable'
  #path: string

  constructor(path: string, baud: number) {
    super()
    this.#path = path
    this.name = excerpt(path)
    this.baud = baud
  }

  async open(connection: Connection, receive: Receive): Promise<Write> {
    const { SerialPort } = await import('serialport').catch((cause: unknown) => {
      throw new UserError(
        `The library for serial ports cannot be loaded on this system (${excerpt(messageOf(cause).split('\n')[0] ?? '')}). ` +
          'On Linux it needs glibc 2.28. Use another computer, or reach the sensors through a ROS bridge.',
        { cause },
      )
    })
    const port = new SerialPort({ path: this.#path, baudRate: this.baud, autoOpen: false })
    connection.onEnd(() => opening.then(() => new Promise((closed) => port.close(closed))))
    const opening = new Promise<Error | null>((opened) => port.open(opened))
    const cause = await opening
    if (cause) {
      const [, reason = excerpt(messageOf(cause))] =
        CAUSES.find(([sign]) => sign.test(cause.message.replace(this.#path, ''))) ?? []
      throw new LinkError(`Cannot open ${this.name}: ${reason}.`, { cause })
    }
    const unplugged = () => connection.end(new LinkError(`${this.name} was unplugged. Plug it in again.`))
    port.on('close', unplugged).on('error', unplugged)
    port.on(
      'data',
      connection.guard((bytes: Buffer) => receive(bytes, hostTimeS())),
    )
    const actual = await resolved(this.#path)
    const named = (await namedPorts()).find(({ path }) => path === actual)
    if (named) this.#path = join(BY_ID, named.description)
    return (data) => void port.write(data)
  }
}
