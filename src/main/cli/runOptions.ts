import { Option, type Command } from 'commander'
import { positive, quantity } from './arguments.ts'
import { addLiveOptions, type LiveOptions } from './liveOptions.ts'
import { addRecordingOptions, type RecordingOptions } from './recordingOptions.ts'
import { addSettingsOptions, type SettingsFlags } from './settingsOptions.ts'

export interface RunFlags extends RecordingOptions, LiveOptions, SettingsFlags {
  json?: boolean
  save?: boolean
  rig?: string
  model?: string
  serial?: string
  operator?: string
  notes?: string
  duration?: number
}

/** The flags that `calibrate` and `verify` share. */
export function addRunOptions(command: Command): Command {
  const saving = (flags: string, help: string) => new Option(flags, help).implies({ save: true })
  command.addOption(
    new Option(
      '--each-radar',
      'use all radars of the recording or bridge together, with a result for each',
    ).conflicts(['guessRpy', 'guessLever', 'radarTopic']),
  )
  addSettingsOptions(command)
    .optionsGroup('Keeping the run (each of these implies --save):')
    .option('--save', 'store the run, with its samples, as a session')
    .addOption(
      saving(
        '--rig <name>',
        "the rig, whose stored settings apply (default: the model's or the recording's name)",
      ),
    )
    .addOption(saving('--model <name>', 'the model that the rig is a unit of; its stored settings apply'))
    .addOption(saving('--serial <text>', "the rig's serial number"))
    .addOption(saving('--operator <name>', 'who made the run'))
    .addOption(saving('--notes <text>', 'anything worth remembering'))
  addLiveOptions(command)
    .optionsGroup('Live sensors:')
    .option(
      '--duration <s>',
      'finish after this long, even if the run has not passed',
      quantity('s', { check: positive }),
    )
  return addRecordingOptions(command)
}
