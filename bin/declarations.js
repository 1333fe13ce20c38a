// Writes the library's declarations to out/types: those of its entry, and of the files that they name.
// `tsc` would read all the code behind them too, which takes longer than the rest of the build.
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'

// Imported as a module, the compiler is first searched for its exports, which takes a second.
const ts = createRequire(import.meta.url)('typescript')
const root = resolve(import.meta.dirname, '..')
const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile)
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options,
  lib: ['lib.es2024.d.ts'],
  types: [],
  noEmit: false,
  noResolve: true,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  rootDir: join(root, 'src'),
  outDir: join(root, 'out', 'types'),
}

const host = ts.createCompilerHost(options)
const [parse, parsed] = [host.getSourceFile, new Map()]
host.getSourceFile = (name, ...rest) => parsed.get(name) ?? parsed.set(name, parse(name, ...rest)).get(name)

const files = new Set([join(root, 'src', 'main', 'library', 'index.ts')])
const texts = new Map()
for (let known = 0; known < files.size;) {
  known = files.size
  ts.createProgram([...files], options, host).emit(undefined, (path, text, _bom, _onError, [source]) => {
    texts.set(path, text)
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      if (fileName.startsWith('.')) files.add(resolve(dirname(source.fileName), fileName))
  })
}

rmSync(options.outDir, { recursive: true, force: true })
for (const [path, text] of texts) {
  // A type that is inferred from a file which was not read comes out so.
  const lost = /^.*(?:[:<] ?|=> )any\b(?! \w).*$/m.exec(text)
  if (lost) throw new Error(`State the type of this in the source of ${path}: ${lost[0]}`)
  ts.sys.writeFile(path, text)
}
