import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'

export default defineConfig({
  main: {
    build: {
      // The command line also runs on plain Node, which may be older than Electron's.
      target: 'node20',
      rolldownOptions: {
        input: {
          index: 'src/main/desktop/main.ts',
          cli: 'src/main/cli/main.ts',
          library: 'src/main/library/index.ts',
          worker: 'src/main/service/worker.ts',
        },
        // Flat, so that src/main/paths.ts lies as deep in the build as in the source.
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
  // A sandboxed preload script cannot be an ES module.
  preload: { build: { rolldownOptions: { output: { format: 'cjs', entryFileNames: '[name].cjs' } } } },
  renderer: {
    plugins: [vue()],
    // The content security policy allows no fonts as data URLs.
    build: { minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 2000 },
  },
})
