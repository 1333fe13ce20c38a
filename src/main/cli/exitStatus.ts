/** Keyed by verdict and by the kind of a `UserError`. */
export const EXIT = { pass: 0, input: 1, usage: 2, incomplete: 3, fail: 4 } as const
