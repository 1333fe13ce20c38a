import type { Command } from 'commander'
import { parseSession } from '../arguments.ts'
import { addDrawingOptions } from '../drawingOptions.ts'
import type * as Actions from '../sessionActions.ts'
import { addSettingsOptions, givenOption } from '../settingsOptions.ts'
import { withSessions } from '../withSessions.ts'

/** The action of that name, with the sessions open and commander's arguments and flags after them. */
const run =
  (name: keyof typeof Actions) =>
  async (...args: unknown[]): Promise<void> => {
    const actions = await import('../sessionActions.ts')
    await withSessions((sessions) => (actions[name] as (...args: unknown[]) => unknown)(sessions, ...args))
  }

export function addSessionsCommand(program: Command): void {
  const sessions = program
    .command('sessions')
    .description('list, show, finish, compare, export and delete stored runs')
  const about = (name: string, description: string) =>
    sessions
      .command(name)
      .description(description)
      .argument('<session>', 'its number, or `last`', parseSession)
  const json = ['--json', 'print as JSON'] as const

  sessions
    .command('list', { isDefault: true })
    .alias('search')
    .description('list sessions, newest first (the default)')
    .argument(
      '[words...]',
      'only those with all these words in their rig, operator, notes, source, date or verdict',
    )
    .option(...json)
    .action(run('list'))
  about('show', "show a session's result")
    .option(...json)
    .action(run('show'))
  about('finish', 'give an interrupted session its result, or add measured axes to a finished one')
    .addOption(givenOption())
    .option(...json)
    .action(run('finish'))
  addDrawingOptions(
    addSettingsOptions(
      about('rerun', "calibrate a session's samples again, with other settings, as a new session").option(
        ...json,
      ),
    ),
  ).action(run('rerun'))
  about('compare', 'show how the mount differs from one session to another')
    .argument('<later>', 'the other session', parseSession)
    .option(...json)
    .action(run('compare'))
  sessions
    .command('rigs')
    .description('list the rigs')
    .option(...json)
    .action(run('rigs'))
  sessions
    .command('drift')
    .description("show how a rig's mount has changed over time")
    .argument('<rig>', 'its name, serial number or number')
    .option(...json)
    .action(run('drift'))
  about('note', "change a session's operator or notes")
    .option('--operator <name>', 'who made the run')
    .option('--notes <text>', 'replaces the notes')
    .action(run('note'))
  about('delete', 'delete a session and its samples for good')
    .option('-y, --yes', 'do not ask first')
    .action(run('remove'))
  about('export', 'write a whole session, samples and all, to one file')
    .argument('[file]', 'by default named after the rig and the date')
    .action(run('exportFile'))
  sessions
    .command('import')
    .description('add a session from such a file')
    .argument('<file>')
    .action(run('importFile'))
}
