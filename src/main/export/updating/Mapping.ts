import { isAlias, isMap, isScalar, visit, type Node, type YAMLMap } from 'yaml'
import { UserError } from '../../../shared/UserError.ts'
import { parseDocuments, unlessInvalid } from '../reading/parseYaml.ts'
import { decimal } from '../text.ts'
import type { Edit } from './edits.ts'

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i

interface Source {
  text: string
  file: string
  /** The anchors that some alias refers to. */
  shared: Set<string>
}

/** A mapping of a YAML file that knows where its values stand. Keys are matched exactly, as the consumers do. */
export class Mapping {
  readonly name: string
  readonly parent: Mapping | undefined
  readonly #node: YAMLMap
  readonly #source: Source

  private constructor(name: string, node: YAMLMap, source: Source, parent?: Mapping) {
    this.name = name
    this.parent = parent
    this.#node = node
    this.#source = source
  }

  /** Every mapping in the text, outermost first. */
  static allIn(text: string, file: string): Mapping[] {
    return parseDocuments(text).flatMap((document) => {
      const source = { text, file, shared: new Set<string>() }
      unlessInvalid(document, file, () =>
        visit(document, { Alias: (_, alias) => void source.shared.add(alias.source) }),
      )
      const below = (mapping: Mapping): Mapping[] => [
        mapping,
        ...mapping.#node.items.flatMap(({ key, value }) =>
          isScalar(key) && isMap(value) ? below(new Mapping(String(key.value), value, source, mapping)) : [],
        ),
      ]
      return isMap(document.contents) ? below(new Mapping('', document.contents, source)) : []
    })
  }

  has(key: string): boolean {
    return this.#node.has(key)
  }

  /** Empty unless the key has one plain value. */
  text(key: string): string {
    const value = this.#node.get(key)
    return typeof value === 'string' ? value.trim() : ''
  }

  number(key: string): number {
    const node = this.#only(key)
    const text = isScalar(node) && !node.tag?.startsWith('!') ? String(node.value).trim() : ''
    return NUMBER.test(text)
      ? Number(text)
      : this.refuse(key, 'is not a plain number. Write it as one, such as 0.25')
  }

  /** Nothing, if the number is there already. */
  setNumber(key: string, value: number): Edit[] {
    return this.number(key) === Number(decimal(value)) ? [] : this.set(key, decimal(value))
  }

  set(key: string, text: string): Edit[] {
    const node = this.#only(key)
    if (!isScalar(node) || !node.range || node.type?.startsWith('BLOCK'))
      this.refuse(key, 'is not a plain value')
    if (this.#source.shared.has(node.anchor ?? '') || this.#isShared) {
      this.refuse(key, 'is used elsewhere too, through a YAML anchor. Give each entry values of its own')
    }
    const quote = node.type === 'PLAIN' ? 0 : 1
    return [{ start: node.range[0] + quote, end: node.range[1] - quote, text }]
  }

  refuse(key: string, problem: string): never {
    const place = (this.#node.get(key, true) as Node | undefined) ?? this.#node
    const line = this.#source.text.slice(0, place.range?.[0]).split('\n').length
    throw new UserError(`${this.#source.file}, line ${line}: ${key} ${problem}.`)
  }

  get #isShared(): boolean {
    return this.#source.shared.has(this.#node.anchor ?? '') || (!!this.parent && this.parent.#isShared)
  }

  #only(key: string): unknown {
    const [first, second] = this.#node.items.filter((pair) => isScalar(pair.key) && pair.key.value === key)
    if (!first) this.refuse(key, 'is missing. Add it')
    if (second) this.refuse(key, 'stands twice. Remove one')
    if (isAlias(first.value))
      this.refuse(key, 'comes from elsewhere, through a YAML alias. Write it as a number')
    return first.value
  }
}
