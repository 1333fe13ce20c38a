import { existsSync } from 'node:fs'
import { readdir, stat } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { FolderListing } from '../../shared/contract.ts'
import { fileError } from '../files.ts'

const MAX_ENTRIES = 3000
const byName = new Intl.Collator('en', { numeric: true }).compare

/** For the served page's file picker. npm runs scripts in the package, and notes where it was called. */
export async function listFolder(
  typed?: string,
  start = process.env.INIT_CWD ?? process.cwd(),
): Promise<FolderListing> {
  const folder = resolve(
    start,
    (typed ?? '.').replace(/^~(?=$|[/\\])/, () => homedir()),
  )
  const names = await readdir(folder).catch((error: unknown) =>
    Promise.reject(fileError('open the folder', folder, error)),
  )
  const shown = names.filter((name) => !name.startsWith('.')).sort(byName)
  const entries = await Promise.all(
    shown.slice(0, MAX_ENTRIES).map(async (name) => {
      const path = join(folder, name)
      const found = await stat(path).catch(() => undefined)
      if (!found?.isFile() && !found?.isDirectory()) return []
      return [{ name, path, isFolder: found.isDirectory(), bytes: found.isFile() ? found.size : 0 }]
    }),
  )
  const places = Object.entries({
    'Working folder': start,
    Home: homedir(),
    Media: '/media',
    Volumes: '/Volumes',
  })
  return {
    folder,
    parent: dirname(folder) === folder ? null : dirname(folder),
    entries: entries.flat().sort((a, b) => Number(b.isFolder) - Number(a.isFolder)),
    omitted: Math.max(0, shown.length - MAX_ENTRIES),
    places: places.filter(([, path]) => existsSync(path)).map(([name, path]) => ({ name, path })),
  }
}
