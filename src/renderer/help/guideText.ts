export type Block =
  | { kind: 'heading' | 'paragraph'; text: string }
  | { kind: 'ol' | 'ul'; items: string[] }
  | { kind: 'table'; head: string[]; rows: string[][] }

/** The little Markdown that the field guide uses, so that the app and docs/ have one text between them. */
export function parseGuide(markdown: string): Block[] {
  return markdown
    .trim()
    .split(/(?:\r?\n){2,}/)
    .filter((block) => !block.startsWith('# '))
    .map((block): Block => {
      if (block.startsWith('## ')) return { kind: 'heading', text: block.slice(3) }
      if (block.startsWith('|')) {
        const [head = [], , ...rows] = block.split('\n').map((row) => row.split('|').slice(1, -1))
        return { kind: 'table', head, rows }
      }
      const items = block.split(/^(?:-|\d+\.) /m).slice(1)
      return items.length > 0
        ? { kind: block.startsWith('-') ? 'ul' : 'ol', items }
        : { kind: 'paragraph', text: block }
    })
}
