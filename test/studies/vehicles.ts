// Drives, real and simulated, with one radar and with several. See docs/vehicles.md, and study.ts for the flags.
// npm run study:vehicles -- [PART …] [--count N] [--first-seed N] [--seed N] [--case TEXT] [--data FOLDER] [--write]
import { runStudy } from './study.ts'
import { drives } from './vehicles/drives.ts'
import { guided } from './vehicles/guided.ts'
import { gokart, nuscenes } from './vehicles/recordings.ts'

await runStudy('vehicles.md', { nuscenes, gokart, drives, guided })
