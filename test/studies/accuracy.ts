// How right the calibration is, and how honest its sigmas. See docs/accuracy.md, and study.ts for the flags.
// npm run study:accuracy -- [PART …] [--count N] [--first-seed N] [--seed N] [--case TEXT] [--data FOLDER] [--write]
import { flaws, walking } from './accuracy/flaws.ts'
import { ideal, slips } from './accuracy/ideal.ts'
import { mixtures } from './accuracy/mixtures.ts'
import { injected, recordings, trims } from './accuracy/recordings.ts'
import { runStudy } from './study.ts'

await runStudy('accuracy.md', { recordings, trims, ideal, flaws, walking, mixtures, slips, injected })
