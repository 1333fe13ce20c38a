import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

const electron = { regex: '^electron$', message: 'Only desktop/ and preload/ may import Electron.' }
const folders = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})/`, message })
const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
})
const doors = ['desktop', 'cli', 'server']

export default defineConfig(
  { ignores: ['out', 'dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  { ignores: ['src'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.{ts,vue}'],
    extends: [ts.configs.strictTypeChecked, vue.configs['flat/essential']],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.vue'] } },
    rules: {
      'no-undef': 'off',
      'no-eval': 'error',
      'no-new-func': 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser } } },

  // Data flow one way: source → engine → session → view or export.
  forbid(['src/main/{cli,server}/**'], electron),
  forbid(['src/main/service/**'], electron, folders(doors, 'The service does not know its doors.')),
  forbid(
    ['src/main/{sources,sessions,export}/**'],
    electron,
    folders(['service', ...doors], 'This layer lies below the service.'),
  ),
  forbid(['src/renderer/**', 'src/shared/**'], electron, {
    regex:
      '^node:|/main/(?!engine/(math|lie)/|engine/(Mount|guidance/manoeuvres|calibration/(axes|settings|describe|estimate))\\.ts|sources/RecordingRequest\\.ts|export/formats\\.ts)',
    allowTypeImports: true,
    message: 'The page reaches the main process through the bridge; only plain geometry is shared.',
  }),
  forbid(
    ['src/main/engine/**'],
    electron,
    { regex: '^node:', message: 'The engine is pure: no files, no clock.' },
    folders(['sources', 'sessions', 'export', 'service', 'shared', ...doors], 'Nothing above the engine.'),
  ),
  {
    files: ['src/main/engine/**'],
    rules: {
      // Numeric kernels index typed arrays whose bounds the loop itself guarantees.
      '@typescript-eslint/no-non-null-assertion': 'off',
      'no-restricted-globals': ['error', 'Date', 'performance', 'process'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
)
