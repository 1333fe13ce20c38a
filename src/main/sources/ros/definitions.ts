import { UserError } from '../../../shared/UserError.ts'
import { checkLimit } from '../limits.ts'
import { printable } from '../wording.ts'
import { plainType } from './values.ts'

/** How a topic's messages are serialised. */
export interface Schema {
  type: string
  /** `ros1`, `cdr` or `json`. */
  encoding: string
  /** `.msg` or IDL text with its dependencies. Without it, the built-in definition of `type` is used. */
  definition?: string
  /** `ros2idl` for IDL; anything else is taken as `.msg` text. */
  definitionEncoding?: string
}

export interface Field {
  name: string
  type: string
  isArray?: boolean
  /** For an array of fixed length. */
  arrayLength?: number
}

export interface Definitions {
  root: string
  types: Map<string, Field[]>
}

export async function loadDefinitions(schema: Schema): Promise<Definitions> {
  const root = plainType(schema.type)
  const text = schema.definition
  if (!text) throw new UserError(`${printable(root)} has no definition.`)
  checkLimit('definitionBytes', text.length, `The definition of ${printable(root)}`)
  const { parse } = await import('@foxglove/rosmsg')
  const types = new Map<string, Field[]>()
  for (const { name, definitions } of parse(text, { ros2: schema.encoding === 'cdr' })) {
    types.set(
      plainType(name ?? root),
      definitions
        .filter((field) => !field.isConstant)
        .map((field) => ({ ...field, type: plainType(field.type) })),
    )
  }
  return { root, types }
}
