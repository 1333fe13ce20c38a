// Only for programs that import this path.
export * from '../state/useTask.ts'
