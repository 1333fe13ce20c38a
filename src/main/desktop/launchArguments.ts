import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { app } from 'electron'

/** What the user typed after the program. Unpackaged, the app's own folder comes first. */
export const ownArguments = (): string[] => process.argv.slice(app.isPackaged ? 1 : 2)

export const pathsToOpen = (): string[] =>
  ownArguments()
    .filter((argument) => !argument.startsWith('-') && existsSync(argument))
    .map((argument) => resolve(argument))
