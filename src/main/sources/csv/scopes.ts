import { parseLabel, type Label } from '../fields/labels.ts'

/** Columns whose names share a prefix, such as a topic's, with that prefix taken off. */
export interface Scope {
  prefix: string
  labels: Label[]
  /** Each label's column in the table. */
  indices: number[]
}

const MAX_DEPTH = 12

/** The whole table comes first. */
export function scopesOf(names: readonly string[]): Map<string, Scope> {
  const scopes = new Map<string, Scope>()
  names.forEach((name, index) => {
    const path = name.replace(/\s\(.*/, '')
    const cuts = [...path.matchAll(/[/.](?=\p{L})|^(imu|radar|raw|sensor)\d*[_ ]/giu)].map(
      (cut) => cut.index + cut[0].length,
    )
    for (const cut of [0, ...cuts.slice(0, MAX_DEPTH)]) {
      const prefix = name.slice(0, cut)
      const scope = scopes.get(prefix) ?? { prefix, labels: [], indices: [] }
      scopes.set(prefix, scope)
      scope.labels.push(parseLabel(name.slice(cut)))
      scope.indices.push(index)
    }
  })
  return scopes
}

/** For `/radar/targets.3/` or `field.targets3.`, the prefix of the message that the point belongs to. */
export const messagePrefix = (prefix: string): string | undefined =>
  /^(.*?)(targets|returns|points|detections|detection_array)[./[]?\d+\]?[./]$/.exec(prefix)?.[1]

/** The table's column for the first of `keys` that the scope has. */
export function columnIn(scope: Scope, keys: string): number | undefined {
  for (const key of keys.split(' ')) {
    const found = scope.labels.findIndex((label) => label.key === key)
    if (found >= 0) return scope.indices[found]
  }
  return undefined
}
