import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { access } from 'node:fs/promises'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { WebSocketServer, type WebSocket } from 'ws'
import { MAX_MESSAGE_BYTES, SOCKET_PATH } from '../../shared/messages.ts'
import { messageOf, UserError } from '../../shared/UserError.ts'
import { fileError } from '../files.ts'
import { PATHS } from '../paths.ts'
import { readPageFile, SAFE_HEADERS } from '../service/pageFiles.ts'
import { Service } from '../service/Service.ts'
import { admit } from './admit.ts'
import { listFolder } from './listFolder.ts'
import { Transfers } from './Transfers.ts'

const HOST = '127.0.0.1'
/** The same from one start to the next where it is free, so that a tunnel can stay. */
const USUAL_PORT = 4770
/** A page that is this far behind misses live updates until it has caught up. */
const SLOW_PAGE_BYTES = 1 << 20
const STUCK_PAGE_BYTES = 256 << 20
const POLICY_VIOLATION = 1008

export interface ServerOptions {
  home: string
  /** 0 takes any free port. */
  port?: number
  pageFolder?: string
  /** Opened in the first page, as if dropped on it. */
  files?: string[]
}

export interface RunningServer {
  /** With the token. */
  url: string
  port: number
  close(): Promise<void>
}

export async function startServer({
  home,
  port,
  pageFolder = PATHS.renderer,
  files = [],
}: ServerOptions): Promise<RunningServer> {
  for (const path of files)
    await access(path).catch((error: unknown) => Promise.reject(fileError('open', path, error)))
  const toOpen = files.map((path) => resolve(path))
  const token = randomBytes(16).toString('hex')
  const transfers = new Transfers()
  const service = new Service(home, {
    name: 'served',
    deliver: (fileName, write) => transfers.offer(fileName, write),
    isUpload: (path) => transfers.holds(path),
    handlers: {
      'files.list': ({ folder }) => listFolder(folder),
      'upload.begin': (args) => transfers.beginUpload(args),
      'upload.append': (args) => transfers.append(args),
      'upload.discard': ({ uploadId }) => transfers.discard(uploadId),
    },
  })

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const say = (status: number, text: string, headers = {}) =>
      response
        .writeHead(status, { ...SAFE_HEADERS, 'Content-Type': 'text/plain; charset=utf-8', ...headers })
        .end(text)
    const path = admit(request, token, false)
    if (path === undefined)
      return say(403, 'Open the address that `boresight serve` printed. It changes with every start.')
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return say(405, 'Not allowed.', { Allow: 'GET, HEAD' })
    if (path === '') return say(308, '', { Location: `/${token}/` })
    const download = transfers.download(path.slice(1))
    if (download) {
      response.writeHead(200, {
        ...SAFE_HEADERS,
        'Content-Type': 'application/octet-stream',
        'Content-Disposition': `attachment; filename*=UTF-8''${encodeURIComponent(download.fileName)}`,
      })
      return pipeline(createReadStream(download.path), response)
    }
    const file = await readPageFile(pageFolder, path.slice(1))
    return file ? response.writeHead(200, file.headers).end(file.body) : say(404, 'Not found.')
  }

  const server = createServer(
    (request, response) => void respond(request, response).catch(() => response.destroy()),
  )
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy())
    if (admit(request, token, true) === `/${SOCKET_PATH}`) {
      sockets.handleUpgrade(request, stream, head, (socket) => carry(socket, service, toOpen))
    } else stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy())
  })
  const boundPort = await (port === undefined
    ? listen(server, USUAL_PORT).catch(() => listen(server, 0))
    : listen(server, port))

  return {
    url: `http://${HOST}:${boundPort}/${token}/`,
    port: boundPort,
    async close() {
      server.close()
      server.closeAllConnections()
      for (const socket of sockets.clients) socket.terminate()
      await service.close()
      transfers.close()
    },
  }
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, HOST), 'listening')
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
    throw new UserError(
      `Cannot serve on port ${port}: ${inUse ? 'it is in use' : messageOf(error)}. Choose another with --port.`,
    )
  }
  return (server.address() as AddressInfo).port
}

function carry(socket: WebSocket, service: Service, toOpen: string[]): void {
  const connection = service.connect((message) => {
    const isUpdate = message.type === 'event' && message.name === 'run.update'
    if (socket.bufferedAmount > STUCK_PAGE_BYTES) socket.terminate()
    else if (!isUpdate || socket.bufferedAmount < SLOW_PAGE_BYTES) socket.send(JSON.stringify(message))
  })
  socket.on('message', (data: Buffer) => {
    if (!connection.receive(parseJson(data))) socket.close(POLICY_VIOLATION, 'Not a Boresight message')
    // The page's first message shows that it is listening.
    else if (toOpen.length > 0) connection.send({ type: 'event', name: 'open', payload: toOpen.splice(0) })
  })
  // ws closes the socket itself after an error, such as a message over the limit.
  socket.on('error', () => undefined)
  socket.on('close', () => service.disconnect(connection))
}

function parseJson(data: Buffer): unknown {
  try {
    return JSON.parse(data.toString())
  } catch {
    return undefined
  }
}
