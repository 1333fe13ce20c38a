import { commandLineArguments, runCommandLine } from './commandLine.ts'
import { startDesktop } from './startDesktop.ts'

// Electron starts Chromium only once this module has finished loading. So a command, which is awaited, needs no
// display; and the window, which needs Chromium, must not be awaited.
const command = await commandLineArguments()
if (command) await runCommandLine(command)
else void startDesktop()
