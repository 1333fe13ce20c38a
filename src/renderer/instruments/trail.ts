// Only for programs that import this path.
export * from '../display/trail.ts'
