/** Always with a decimal point and never an exponent: YAML 1.1 reads `1e-5` as text, and ROS reads `0` as an integer. */
export function decimal(value: number, places = 9): string {
  const text = value.toFixed(places).replace(/(\.\d+?)0+$/, '$1')
  return text === '-0.0' ? '0.0' : text
}

export const list = (values: readonly number[], places?: number): string =>
  `[${values.map((value) => decimal(value, places)).join(', ')}]`

export const spaced = (values: readonly number[]): string => values.map((value) => decimal(value)).join(' ')

/** Characters that some reader takes for a line break, refuses, or lets reorder the text. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu

/** A double-quoted YAML scalar on one line. */
export const quoted = (text: string): string =>
  JSON.stringify(text.toWellFormed()).replace(
    UNSAFE,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

export const oneLine = (text: string): string => text.replace(UNSAFE, ' ')

/** A YAML file or a shell script: comments, then the body. */
export const commented = (comments: readonly string[], body: readonly string[]): string =>
  [...comments.map((line) => `# ${oneLine(line)}`.trimEnd()), '', ...body, ''].join('\n')

/** One `key: value` line for each of x, y, z and, of a quaternion, w. */
export const components = (prefix: string, values: readonly number[]): string[] =>
  values.map((value, i) => `${prefix}${'xyzw'.charAt(i)}: ${decimal(value)}`)

export const indented = (lines: readonly string[], depth = 1): string[] =>
  lines.map((line) => '  '.repeat(depth) + line)
