import { defineConfig } from 'electron-vite'

export default defineConfig({
  main: {
    build: {
      // The command line also runs on plain Node, which may be older than Electron's.
      target: 'node20',
      rolldownOptions: {
        input: { cli: 'src/main/cli/main.ts' },
        // Flat, so that src/main/paths.ts lies as deep in the build as in the source.
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
})
