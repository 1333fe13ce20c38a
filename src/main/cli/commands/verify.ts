import { Option, type Command } from 'commander'
import { addRunOptions } from '../runOptions.ts'
import type { VerifyFlags } from '../runVerify.ts'

export function addVerifyCommand(program: Command): void {
  const command = program
    .command('verify')
    .description('check with a short run whether an earlier calibration still holds')
    .argument('[recording]', 'the short run')
    .requiredOption(
      '--against <file|session>',
      "a calibration file (Boresight's or another tool's), a URDF, or a session's number",
    )
    .option('--json', 'print the outcome as JSON')
    .option('-o, --out <file>', 'write a report (HTML) to this file, or into this folder')
    .addOption(new Option('--format <name>', 'of --out').choices(['report']).hideHelp())
    .addHelpText('after', '\nExit status: 0 it holds, 3 it cannot be told yet, 4 it has moved.')
  addRunOptions(command).action(async (path: string | undefined, flags: VerifyFlags) => {
    const { runVerify } = await import('../runVerify.ts')
    process.exitCode = await runVerify(path, flags)
  })
}
