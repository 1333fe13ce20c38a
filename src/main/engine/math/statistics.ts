// Only for programs that import this path.
export * from '../../../shared/math/statistics.ts'
