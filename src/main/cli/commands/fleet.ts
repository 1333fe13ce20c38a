import { Option, type Command } from 'commander'
import { PLATFORMS } from '../../../shared/calibration/settings.ts'
import { addDrawingOptions } from '../drawingOptions.ts'
import type { FleetFlags, ModelFlags } from '../fleetActions.ts'
import { addFileChoiceOptions, addToleranceOptions } from '../settingsOptions.ts'
import { withSessions } from '../withSessions.ts'

const actions = () => import('../fleetActions.ts')

export function addFleetCommand(program: Command): void {
  const fleet = program
    .command('fleet')
    .description("show each unit's latest status, or set what a model's units share")
  fleet
    .command('list', { isDefault: true })
    .description('show the units, and the spread of their mounts (the default)')
    .argument('[name]', 'only this model, or the rigs of this name')
    .addOption(new Option('--json', 'print as JSON').conflicts(['csv', 'out']))
    .option('--csv', 'print as CSV')
    .option('-o, --out <file>', 'write the CSV to a file')
    .action((name: string | undefined, flags: FleetFlags) =>
      withSessions(async (sessions) => (await actions()).showFleet(sessions, name, flags)),
    )
  const set = fleet
    .command('set')
    .description("make a model, or change its settings; they hold for its units' later runs")
    .argument('<model>', 'its name')
    .addOption(new Option('--platform <kind>', 'how its units are moved').choices(PLATFORMS))
    .option(
      '--radar <name>',
      'the radar that --nominal is for, where the model has several: its topic or file',
    )
  addToleranceOptions(addFileChoiceOptions(addDrawingOptions(set))).action(
    (name: string, flags: ModelFlags) =>
      withSessions(async (sessions) => (await actions()).setModel(sessions, name, flags)),
  )
}
