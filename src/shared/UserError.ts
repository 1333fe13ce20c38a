/** A problem that the user can put right. Its message names the cause and the remedy, and is shown as it is. */
export class UserError extends Error {
  override readonly name = 'UserError'
  /** `input` ends the command line with status 1, `usage` with status 2. */
  readonly kind: 'input' | 'usage'

  constructor(message: string, options: ErrorOptions & { kind?: 'input' | 'usage' } = {}) {
    super(message, options)
    this.kind = options.kind ?? 'input'
  }
}

export const usageError = (message: string): UserError => new UserError(message, { kind: 'usage' })

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
