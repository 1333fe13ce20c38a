import { join } from 'node:path'

// This file lies two folders below the package's root, in the source (src/main) and in the build (out/main).
const here = import.meta.dirname
const root = join(here, '..', '..')

export const PATHS = {
  worker: import.meta.url.endsWith('.ts') ? join(here, 'service', 'worker.ts') : join(here, 'worker.js'),
  renderer: join(root, 'out', 'renderer'),
  preload: join(root, 'out', 'preload', 'index.cjs'),
  icon: join(root, 'resources', 'icon.png'),
}
