import { CommanderError } from 'commander'
import { messageOf, UserError } from '../../shared/UserError.ts'
import { EXIT } from './exitStatus.ts'
import { createProgram } from './program.ts'
import { warn } from './terminal.ts'

function report(error: unknown): number {
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.pass : EXIT.usage
  if (error instanceof UserError) warn(`boresight: ${error.message}`)
  else if (process.env.BORESIGHT_DEBUG) console.error(error)
  else warn(`boresight: unexpected error: ${messageOf(error)}\nSet BORESIGHT_DEBUG=1 to see where it arose.`)
  return error instanceof UserError ? EXIT[error.kind] : EXIT.input
}

// A reader that has seen enough (`| head`) is no error, and files being written must still be finished.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(report(new UserError(`Cannot print the result: ${error.message}`)))
})
process.stderr.on('error', () => undefined)
process.on('uncaughtException', (error) => process.exit(report(error)))

try {
  await createProgram().parseAsync()
} catch (error) {
  process.exitCode = report(error)
}
