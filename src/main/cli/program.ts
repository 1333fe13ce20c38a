import { Command } from 'commander'
import { VERSION } from '../version.ts'
import { addSimulateCommand } from './commands/simulate.ts'

/** Every command's file is loaded on each start, so each imports its heavy parts only when it runs. */
export function createProgram(): Command {
  const program = new Command('boresight')
    .description('Calibrates a radar–IMU mount with no starting guess, and says whether to trust the result.')
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText('after', '\nExit status: 0 pass, 1 unreadable input, 2 wrong usage, 3 incomplete, 4 fail.')
  addSimulateCommand(program)
  return program
}
