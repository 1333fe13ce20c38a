export interface Finding {
  /** Stable and kebab-case; scripts match on it. */
  code: string
  /** Any `error` makes the verdict `fail`. */
  severity: 'info' | 'warning' | 'error'
  /** What is wrong and what to do about it, in plain words. */
  message: string
}
