/**
 * The command line of a study. Its parts each have named cases and a `table` of their outcomes. A case's `run` takes
 * a seed and the flags, and gives one outcome for each radar. A part without a `count` runs each case once.
 */
import { appendFileSync, existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { describe, lengthsOf, worstSigmas } from './outcome.ts'
import { fillPage } from './page.ts'

const OPTIONS = {
  /** Seeds for each case. */
  count: { type: 'string' },
  'first-seed': { type: 'string', default: '1' },
  /** This seed alone, told in full. */
  seed: { type: 'string' },
  /** Only the cases whose names hold this text. */
  case: { type: 'string', default: '' },
  /** The folder of real recordings. */
  data: { type: 'string' },
  /** Another checkout, to calibrate the same data. */
  beside: { type: 'string' },
  /** A file that keeps the outcomes, so that a long study can be stopped and taken up again. */
  keep: { type: 'string' },
  verbose: { type: 'boolean' },
  write: { type: 'boolean' },
} as const

export async function runStudy(page, parts) {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true })
  const unknown = positionals.find((name) => !Object.hasOwn(parts, name))
  if (unknown) stop(`No part "${unknown}". Choose among ${Object.keys(parts).join(', ')}.`)
  if (flags.data && !existsSync(flags.data)) stop(`There is no folder ${flags.data}.`)
  if (flags.data) process.env.BORESIGHT_TEST_DATA = resolve(flags.data)

  for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
    const part = parts[name]
    if (part.needsData && !flags.data) {
      console.error(`Left out "${name}": name the folder of recordings with --data.`)
      continue
    }
    const groups = await outcomesOf(name, part, flags)
    const text = part.table(groups)
    if (flags.write) await fillPage(page, { [name]: text })
    else console.log(`## ${name}\n\n${text}\n`)
    listWorst(part, groups)
  }
}

function stop(message) {
  console.error(message)
  process.exit(2)
}

async function outcomesOf(partName, part, flags) {
  const first = Number(flags.seed ?? flags['first-seed'])
  const count = part.count && !flags.seed ? Number(flags.count ?? part.count) : 1
  if (!Number.isInteger(first) || !(count >= 1)) stop('A seed and a count are whole numbers.')
  const kept = new Map(
    flags.keep && existsSync(flags.keep)
      ? readFileSync(flags.keep, 'utf8').split('\n').filter(Boolean).map(JSON.parse)
      : [],
  )
  const groups = part
    .cases(flags)
    .filter(({ name }) => name.includes(flags.case))
    .map((group) => ({ ...group, runs: [], thrown: [] }))
  if (groups.length === 0) stop(`No case of "${partName}" has "${flags.case}" in its name.`)

  for (let seed = first; seed < first + count; seed++) {
    for (const group of groups) {
      const label = `${partName} --case '${group.name}'${part.count ? ` --seed ${seed}` : ''}`
      try {
        const outcomes = kept.get(label) ?? [await group.run(seed, flags)].flat()
        if (flags.keep && !kept.has(label))
          appendFileSync(flags.keep, `${JSON.stringify([label, outcomes])}\n`)
        for (const outcome of outcomes) {
          group.runs.push({ ...outcome, label })
          if (flags.seed || flags.verbose) console.error(`${label}\n  ${describe(outcome)}`)
          if (flags.seed) console.error(outcome.setup ?? '', ...outcome.errorMessages)
        }
      } catch (error) {
        group.thrown.push(label)
        console.error(`${label} threw`, error)
        process.exitCode = 1
      }
    }
  }
  return groups.filter(({ runs }) => runs.length > 0)
}

/** On standard error, each with the arguments that run it again. */
function listWorst({ misses = {} }, groups) {
  const runs = groups.flatMap((group) => group.runs).sort((a, b) => worstSigmas(b) - worstSigmas(a))
  const kinds = {
    'Not finite': (run) => !run.isFinite,
    'Wrong pass': (run) => run.verdict === 'pass' && run.wrong > 0,
    'Converged outside tolerance': (run) => run.verdict !== 'pass' && run.wrong > 0,
    'False fail': (run) => run.verdict === 'fail',
    'Fail shown on the way': (run) => run.verdict !== 'fail' && run.shownFailures?.length > 0,
    'Largest errors in sigmas': (run) => worstSigmas(run) > 3.5 || run === runs[0],
    ...misses,
  }
  for (const [kind, isOne] of Object.entries(kinds)) {
    const found = isOne ? runs.filter((run) => isOne(run, lengthsOf(run))) : []
    if (found.length > 0) console.error(`${kind} (${found.length} of ${runs.length}):`)
    for (const run of found.slice(0, 8)) console.error(`  ${run.label}\n    ${describe(run)}`)
  }
  for (const label of groups.flatMap(({ thrown }) => thrown)) console.error(`Threw: ${label}`)
}
