import { UserError } from '../../shared/UserError.ts'

/** For trying one reading of the data after another: the result, or why there is none. */
export function attempt<T>(work: () => T): T | UserError {
  try {
    return work()
  } catch (error) {
    if (error instanceof UserError) return error
    throw error
  }
}
