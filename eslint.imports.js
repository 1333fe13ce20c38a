// An ESLint rule: no import may close a ring of files or of folders. Types and `import()` count too.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import ts from 'typescript'

const slashed = (path) => path.replaceAll(sep, '/')
const ROOT = import.meta.dirname

/** What is outside a component's script is blanked, so that positions stay true. */
const scriptOf = (text) =>
  text.replace(/^[^]*?<script[^>]*>|<\/script>(?![^]*<script)[^]*$/g, (rest) => ' '.repeat(rest.length))

const importsOf = (file, text) =>
  ts
    .preProcessFile(file.endsWith('.vue') ? scriptOf(text) : text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: posix.join(posix.dirname(file), fileName), pos }))

/** The arrow between the two files, and that between the folders in which their paths part. */
function arrowsOf(file, target) {
  const [from, to] = [file.split('/'), target.split('/')]
  const depth = from.findIndex((name, i) => name !== to[i]) + 1
  const folders = [from, to].map((names) => names.slice(0, depth).join('/'))
  return [[file, target], ...(depth < Math.min(from.length, to.length) ? [folders] : [])]
}

function readGraph() {
  const graph = new Map()
  for (const name of readdirSync(join(ROOT, 'src'), { recursive: true })) {
    if (!/\.(ts|vue)$/.test(name)) continue
    const file = `src/${slashed(name)}`
    for (const { target } of importsOf(file, readFileSync(join(ROOT, file), 'utf8')))
      for (const [from, to] of arrowsOf(file, target)) graph.set(from, (graph.get(from) ?? new Set()).add(to))
  }
  return graph
}

let read = { atMs: -Infinity }

/** Read once, and again only when a file was saved since, as in an editor. */
function graphFor(path) {
  if (statSync(path).mtimeMs > read.atMs) read = { atMs: Date.now(), graph: readGraph() }
  return read.graph
}

function shortestWay(graph, from, to) {
  const ways = new Map([[from, [from]]])
  for (const [at, way] of ways) {
    if (at === to) return way
    for (const next of graph.get(at) ?? []) if (!ways.has(next)) ways.set(next, [...way, next])
  }
  return null
}

export const noRings = {
  meta: { type: 'problem', messages: { ring: 'Imports go one way, but this closes a ring: {{ring}}.' } },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const [file, graph] = [slashed(relative(ROOT, filename)), graphFor(filename)]
      for (const { target, pos } of importsOf(file, sourceCode.text))
        for (const [from, to] of arrowsOf(file, target)) {
          const back = shortestWay(graph, to, from)
          if (!back) continue
          const ring = [from, ...back].join(' → ')
          report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'ring', data: { ring } })
        }
    },
  }),
}
