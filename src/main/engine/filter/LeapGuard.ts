// Only for programs that import this path.
export * from '../LeapGuard.ts'
