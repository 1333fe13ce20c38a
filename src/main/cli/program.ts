import { Command } from 'commander'
import { VERSION } from '../version.ts'
import { addCalibrateCommand } from './commands/calibrate.ts'
import { addEvaluateCommand } from './commands/evaluate.ts'
import { addExportCommand } from './commands/export.ts'
import { addFleetCommand } from './commands/fleet.ts'
import { addInspectCommand } from './commands/inspect.ts'
import { addLinksCommand } from './commands/links.ts'
import { addServeCommand } from './commands/serve.ts'
import { addSessionsCommand } from './commands/sessions.ts'
import { addSimulateCommand } from './commands/simulate.ts'
import { addVerifyCommand } from './commands/verify.ts'
import { echoValues } from './echo.ts'
import { warnOfIdleFlags } from './idleFlags.ts'

/** Every command's file is loaded on each start, so each imports its heavy parts only when it runs. */
export function createProgram(): Command {
  const program = new Command('boresight')
    .description('Calibrates a radar–IMU mount with no starting guess, and says whether to trust the result.')
    .version(VERSION)
    .exitOverride()
    .hook('preAction', (_, command) => {
      echoValues(command)
      warnOfIdleFlags(command)
    })
    .showHelpAfterError('Add --help to see how it is used.')
    .addHelpText(
      'after',
      '\nValues take a unit and a decimal comma: 42cm, 2,5deg, 8ms.\n' +
        'Exit status: 0 pass, 1 unreadable input, 2 wrong usage, 3 incomplete, 4 fail, 5 outside the limits.',
    )
  addCalibrateCommand(program)
  addInspectCommand(program)
  addVerifyCommand(program)
  addLinksCommand(program)
  addSimulateCommand(program)
  addServeCommand(program)
  addSessionsCommand(program)
  addFleetCommand(program)
  addExportCommand(program)
  addEvaluateCommand(program)
  return program
}
