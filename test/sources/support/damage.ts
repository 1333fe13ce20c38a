import * as fc from 'fast-check'

// For a longer hunt: FUZZ_RUNS=5000 FUZZ_SEED=2 npx vitest run corruption
export const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 150),
}

/** The bytes with a few places overwritten, removed or added to, and perhaps cut short. */
export function damaged(bytes) {
  const place = fc.noBias(fc.nat(bytes.length))
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc
      .constantFrom('\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0', '"', '\n', ',', 'e999', '[')
      .map((text) => Buffer.from(text, 'latin1')),
  )
  const edit = fc.record({ at: place, patch, removed: fc.option(fc.nat(40), { freq: 2 }) })
  return fc
    .record({ edits: fc.array(edit, { maxLength: 4 }), end: fc.option(place, { freq: 2 }) })
    .map(({ edits, end }) =>
      edits
        .reduce(
          (all, { at, patch, removed }) =>
            Buffer.concat([all.subarray(0, at), patch, all.subarray(at + (removed ?? patch.length))]),
          Buffer.from(bytes),
        )
        .subarray(0, end ?? undefined),
    )
}
