// Loaded before the command line. Kills it at one step of its writing: within a write, or before or after a rename.
import fs from 'node:fs/promises'
import { syncBuiltinESMExports } from 'node:module'

const { rename, writeFile } = fs
let stepsLeft = Number(process.env.KILL_AT_STEP)
const step = () => stepsLeft-- === 0 && process.kill(process.pid, 'SIGKILL')

fs.writeFile = async (path, content, options) => {
  await writeFile(path, content.slice(0, content.length / 2), options)
  step()
  await writeFile(path, content, options)
}
fs.rename = async (from, to) => {
  step()
  await rename(from, to)
  step()
}
syncBuiltinESMExports()
