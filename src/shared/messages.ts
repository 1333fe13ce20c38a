import { messageOf, UserError } from './UserError.ts'

export interface Progress {
  label: string
  /** From 0 to 1, where it is known. */
  fraction?: number
}

export type ToService =
  | { type: 'call'; id: number; method: string; args: unknown }
  | { type: 'cancel'; id: number }

/** `input` and `usage` are a `UserError`'s kinds; `internal` is a fault of the program. */
export interface Failure {
  kind: 'input' | 'usage' | 'internal'
  message: string
}

export type Answer =
  | { type: 'result'; id: number; value: unknown }
  | { type: 'failure'; id: number; failure: Failure }
  | { type: 'progress'; id: number; progress: Progress }

export type FromService = Answer | { type: 'event'; name: string; payload: unknown }

/** Electron's IPC or a WebSocket. Every message is plain JSON. */
export interface Carrier {
  send(message: ToService): void
  listen(receive: (message: FromService) => void, lost: () => void): void
}

/** What the preload script puts on `window.boresight`. A served page has none. */
export interface DesktopBridge extends Carrier {
  /** Of a dropped `File`. */
  pathOf(file: object): string
}

export const IPC_CHANNEL = 'boresight'
/** Relative to the served page. */
export const SOCKET_PATH = 'bridge'
export const MAX_MESSAGE_BYTES = 1 << 20
export const UPLOAD_CHUNK_BYTES = 1 << 19

export const toFailure = (error: unknown): Failure => ({
  kind: error instanceof UserError ? error.kind : 'internal',
  message: messageOf(error),
})

export const fromFailure = ({ kind, message }: Failure): Error =>
  kind === 'internal' ? new Error(message) : new UserError(message, { kind })
