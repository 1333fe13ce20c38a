// The TypeScript parser for a run of `eslint`, which reads each project once. The project service, which an
// editor needs, sees each component's script as an edit of its file, and works all types out again after it.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { parser } from 'typescript-eslint'

const ts = createRequire(import.meta.url)('typescript')
const isOneRun = /[\\/]eslint(\.js)?$/.test(process.argv[1] ?? '')
const VUE = { extension: '.vue', isMixedContent: false, scriptKind: ts.ScriptKind.Deferred }

function readProject(name) {
  const { config } = ts.readConfigFile(join(import.meta.dirname, name), ts.sys.readFile)
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, import.meta.dirname, {}, name, [], [VUE])
  const options = { ...parsed.options, allowNonTsExtensions: true }
  const host = ts.createCompilerHost(options, true)
  host.readFile = (path) => {
    const text = ts.sys.readFile(path)
    return path.endsWith('.vue') ? (/<script[^>]*>([^]*?)<\/script>/.exec(text)?.[1] ?? '') : text
  }
  return ts.createProgram(parsed.fileNames, options, host)
}

const programs = {}
function programOf(path) {
  const name = /[\\/]src[\\/]renderer[\\/]/.test(path) ? 'tsconfig.web.json' : 'tsconfig.node.json'
  return (programs[name] ??= readProject(name))
}

export const typedParser = {
  meta: { name: 'typed-parser' },
  parseForESLint(code, options) {
    const program = isOneRun && options.projectService && programOf(options.filePath)
    // The text differs after a fix, and in a generic component.
    const isAsRead = program && program.getSourceFile(options.filePath)?.text === code
    return parser.parseForESLint(
      code,
      isAsRead ? { ...options, projectService: false, programs: [program] } : options,
    )
  },
}
