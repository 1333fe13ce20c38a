// Only for programs that import this path.
export * from '../../shared/formats.ts'
