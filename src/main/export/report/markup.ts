/** HTML or SVG that is safe to insert as it is. Only `html` makes it. */
export class Markup {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

type Content = Markup | string | number | false | null | undefined | readonly Content[]

/** A template whose values are escaped, unless they are markup already. `false`, null and undefined vanish. */
export const html = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.map((part, i) => part.replace(/\n\s+/g, '\n') + render(values[i])).join(''))

function render(content: Content): string {
  if (content instanceof Markup) return content.text
  if (content === false || content === null || content === undefined) return ''
  if (typeof content === 'object') return content.map(render).join('')
  return String(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
}
