import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'
import { noRings } from './eslint.imports.js'
import { typedParser } from './eslint.parser.js'

const electron = { regex: '^electron$', message: 'Only desktop/ and preload/ may import Electron.' }
const folders = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})/`, message })
const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
})
const doors = ['desktop', 'cli', 'server', 'library']
const noNode = { regex: '^node:', message: 'This code has no files and no clock.' }
const noMain = folders(['main'], 'Move what both sides need into shared/.')
/** The part of shared/ that is as pure as the engine, and that the engine is built on. */
const core = ['math', 'calibration', 'motion']
const coreFiles = `src/shared/{${core.join(',')}}/**`
const onlyCore = (path) => ({
  regex: `^${path}(?!(${core.join('|')})/)`,
  message: `The engine builds only on these folders of shared/: ${core.join(', ')}.`,
})

export default defineConfig(
  // A build writes the last of these, and removes it at once.
  { ignores: ['out', 'dist', 'electron.vite.config.*.mjs'] },
  js.configs.recommended,
  ts.configs.recommended,
  { ignores: ['src'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.{ts,vue}'],
    extends: [ts.configs.strictTypeChecked, vue.configs['flat/essential']],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.vue'] } },
    plugins: { imports: { rules: { 'no-rings': noRings } } },
    rules: {
      'imports/no-rings': 'error',
      'no-undef': 'off',
      'no-eval': 'error',
      'no-new-func': 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['src/**/*.ts'], languageOptions: { parser: typedParser } },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typedParser } } },

  // Data flow one way: source → engine → session → view or export.
  forbid(['src/main/{cli,server,library}/**'], electron),
  forbid(['src/main/service/**'], electron, folders(doors, 'The service does not know its doors.')),
  forbid(
    ['src/main/{sources,sessions,export}/**'],
    electron,
    folders(['service', ...doors], 'This layer lies below the service.'),
  ),
  forbid(['src/renderer/**'], electron, noNode, noMain),
  forbid(['src/shared/**'], electron, noNode, noMain, folders(['renderer'], 'shared/ lies below the page.')),
  forbid([coreFiles], electron, noNode, onlyCore('\\.\\./')),
  forbid(
    ['src/main/engine/**'],
    electron,
    noNode,
    onlyCore('(\\.\\./)+shared/'),
    folders(['sources', 'sessions', 'export', 'service', ...doors], 'Nothing above the engine.'),
  ),
  {
    files: ['src/main/engine/**', coreFiles],
    rules: {
      // Numeric kernels index typed arrays whose bounds the loop itself guarantees.
      '@typescript-eslint/no-non-null-assertion': 'off',
      'no-restricted-globals': ['error', 'Date', 'performance', 'process'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
)
