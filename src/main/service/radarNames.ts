import { radarKey } from '../../shared/origin.ts'
import { ofRadar } from '../../shared/radars.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { namedAlike } from '../export/frames/findFrame.ts'

/** Which of `names` is meant: in full, or in short as `left` for `/radar_left/points`. Never a best guess. */
export function findRadar(names: readonly string[], wanted: string): number | undefined {
  const [full, short] = [(a: string, b: string) => a === b, namedAlike].map((isSame) =>
    names.flatMap((name, i) => (isSame(radarKey(name), radarKey(wanted)) ? i : [])),
  )
  const found = full?.length ? full : short
  return found?.length === 1 ? found[0] : undefined
}

/** The entry for the radar `name`, unless it fits another of the source's radars as well or better. */
export function entryFor<T extends { name: string }>(
  entries: readonly T[],
  name: string,
  among: readonly string[] = [name],
): T | undefined {
  const entry =
    entries[
      findRadar(
        entries.map((each) => each.name),
        name,
      ) ?? -1
    ]
  return entry && among[findRadar(among, entry.name) ?? -1] === name ? entry : undefined
}

/** What is true of one radar's mount is not true of the next, so among several it must be said which. */
export function requireRadar<T>(all: readonly T[], radar: number | undefined): T {
  if (radar === undefined ? all.length === 1 : radar < all.length) return ofRadar(all, radar)
  throw usageError(`Say which radar is meant. There ${all.length === 1 ? 'is 1' : `are ${all.length}`}.`)
}

/** An error in `work` then says which radar it is about. */
export async function forRadar<T>(name: string | undefined, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (name === undefined || !(error instanceof UserError)) throw error
    throw new UserError(`For the radar ${name}: ${error.message}`, error)
  }
}
