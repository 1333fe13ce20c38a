// Only for programs that import this path.
export * from '../../../shared/math/so3.ts'
