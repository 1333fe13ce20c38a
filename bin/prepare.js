// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
import { execSync } from 'node:child_process'
import { lstatSync, mkdirSync, unlinkSync } from 'node:fs'
import { join } from 'node:path'

const npm = (command) => execSync(`npm ${command}`, { stdio: ['ignore', process.stderr, 'inherit'] })

// For `npm install -g git+…`, npm means to install the build tools in a temporary clone, but passes `-g` on:
// it installs nothing there, and replaces the package's global folder with a link to the clone, which it then
// deletes. Both are put right here. `bundleDependencies` in package.json makes npm wait for this package before
// it unpacks the others into that same folder.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  const folder = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'boresight')
  if (lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) {
    unlinkSync(folder)
    mkdirSync(folder)
  }
  npm('ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund')
}

npm('run build --global=false --prefix .')
