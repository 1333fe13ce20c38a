const MAX_SENSORS = 8

/** A few names that keep coming back, unlike a count of rows or frames, or a driver that was restarted. */
export function takeTurns(names: readonly string[]): boolean {
  const count = new Set(names).size
  return count <= MAX_SENSORS && names.filter((name, i) => name !== names[i - 1]).length > 2 * count
}
