import { Caller, type CallOptions } from './Caller.ts'
import type { Args, Events, Method, Results } from './contract.ts'
import { UPLOAD_CHUNK_BYTES, type Carrier, type FromService } from './messages.ts'
import { UserError } from './UserError.ts'

type ClientEvents = Events & { disconnected: null }

/** The page's end of the channel. Once `disconnected` it is spent: connect a new one. */
export class Client {
  readonly #caller: Caller
  readonly #listeners = new Set<{ name: string; listener: (payload: never) => void }>()

  constructor(carrier: Carrier) {
    // Through JSON for both carriers alike; it also unwraps Vue's proxies, which IPC cannot clone.
    this.#caller = new Caller((message) =>
      carrier.send(JSON.parse(JSON.stringify(message)) as typeof message),
    )
    carrier.listen(
      (message) =>
        message.type === 'event' ? this.#emit(message.name, message.payload) : this.#caller.receive(message),
      () => {
        this.#caller.close(
          new UserError('The connection to Boresight is lost. Is `boresight serve` still running?'),
        )
        this.#emit('disconnected', null)
      },
    )
  }

  /** Rejects with a `UserError` whose message can be shown as it is. */
  call<M extends Method>(method: M, args: Args<M>, options?: CallOptions): Promise<Results[M]> {
    return this.#caller.call(method, args, options) as Promise<Results[M]>
  }

  /** Returns the function that unsubscribes. */
  on<Name extends keyof ClientEvents>(
    name: Name,
    listener: (payload: ClientEvents[Name]) => void,
  ): () => void {
    const entry = { name, listener }
    this.#listeners.add(entry)
    return () => this.#listeners.delete(entry)
  }

  /**
   * Copies dropped files into one new folder of the serving machine, and returns their paths there. A name may
   * hold `/`, to keep a dropped folder's layout.
   */
  async upload(
    files: readonly { name: string; data: Blob }[],
    { onProgress, signal }: CallOptions = {},
  ): Promise<{ folder: string; paths: string[] }> {
    const totalBytes = files.reduce((sum, { data }) => sum + data.size, 0)
    const { uploadId, folder } = await this.call('upload.begin', { totalBytes }, { signal })
    const paths = []
    let sentBytes = 0
    try {
      for (const { name, data } of files) {
        let [offset, path] = [0, '']
        do {
          const bytes = new Uint8Array(await data.slice(offset, offset + UPLOAD_CHUNK_BYTES).arrayBuffer())
          path = await this.call(
            'upload.append',
            { uploadId, name, offset, base64: toBase64(bytes) },
            { signal },
          )
          offset += UPLOAD_CHUNK_BYTES
          sentBytes += bytes.length
          onProgress?.({ label: `Uploading ${name}`, fraction: sentBytes / Math.max(1, totalBytes) })
        } while (offset < data.size)
        paths.push(path)
      }
    } catch (error) {
      await this.call('upload.discard', { uploadId }).catch(() => undefined)
      throw error
    }
    return { folder, paths }
  }

  #emit(name: string, payload: unknown): void {
    for (const entry of [...this.#listeners]) if (entry.name === name) entry.listener(payload as never)
  }
}

function toBase64(bytes: Uint8Array): string {
  let binary = ''
  // In pieces, since a call takes only so many arguments.
  for (let i = 0; i < bytes.length; i += 8192) binary += String.fromCharCode(...bytes.subarray(i, i + 8192))
  return btoa(binary)
}

/** Resolves once the socket is open. */
export function socketCarrier(socket: WebSocket): Promise<Carrier> {
  const carrier: Carrier = {
    send: (message) => socket.send(JSON.stringify(message)),
    listen(receive, lost) {
      socket.addEventListener('message', ({ data }) => receive(JSON.parse(data as string) as FromService))
      socket.addEventListener('close', lost)
    },
  }
  return new Promise((resolve, reject) => {
    socket.addEventListener('open', () => resolve(carrier))
    socket.addEventListener('error', () =>
      reject(
        new UserError('Cannot reach Boresight. Start `boresight serve` and open the address that it prints.'),
      ),
    )
  })
}
