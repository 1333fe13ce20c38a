import { app } from 'electron'
import { ownArguments } from './launchArguments.ts'

const OWN_FLAGS = ['--help', '-h', '--version', '-V']

/** The arguments for the command line, if they ask for it and not for the window. */
export async function commandLineArguments(): Promise<string[] | undefined> {
  const all = ownArguments()
  // Launchers put Chromium's switches first: `--no-sandbox` in the AppImage, and `--` on Windows.
  const start = all.findIndex((argument) => !argument.startsWith('-') || OWN_FLAGS.includes(argument))
  const first = all[start]
  if (first === undefined) return undefined
  const { commands } = (await import('../cli/program.ts')).createProgram()
  const names = [...OWN_FLAGS, 'help', ...commands.map((command) => command.name())]
  return names.includes(first) ? all.slice(start) : undefined
}

export async function runCommandLine(args: string[]): Promise<void> {
  // With nothing to wait for, Electron would stop waiting for the command and start Chromium.
  setInterval(() => undefined, 60_000)
  process.argv = [...process.argv.slice(0, process.argv.length - ownArguments().length), ...args]
  await import('../cli/main.ts')
  for (const stream of [process.stdout, process.stderr])
    await new Promise((written) => stream.write('', written))
  app.exit(Number(process.exitCode ?? 0))
}
