import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

/** Where each kind of dialog was last, from one start to the next. Left to itself, Electron begins in Downloads. */
export class LastFolders {
  readonly #file: string
  #folders = new Map<string, unknown>()

  constructor(file: string) {
    this.#file = file
    try {
      this.#folders = new Map(Object.entries(JSON.parse(readFileSync(file, 'utf8')) as object))
    } catch {
      // The first start, or a damaged file: nothing is lost but a convenience.
    }
  }

  /** For a kind that has not been used yet, the folder of the latest dialog. */
  get(kind: string): string | undefined {
    return [this.#folders.get(kind), ...[...this.#folders.values()].reverse()].find(
      (folder): folder is string => typeof folder === 'string' && existsSync(folder),
    )
  }

  remember(kind: string, chosenPath: string | undefined): void {
    if (chosenPath === undefined) return
    this.#folders.delete(kind)
    this.#folders.set(kind, dirname(chosenPath))
    try {
      writeFileSync(this.#file, JSON.stringify(Object.fromEntries(this.#folders)))
    } catch {
      // It is still remembered until the app closes.
    }
  }
}
