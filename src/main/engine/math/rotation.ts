// Only for programs that import this path.
export * from '../../../shared/math/rotation.ts'
