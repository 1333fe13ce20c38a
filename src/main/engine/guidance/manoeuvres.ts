// Only for programs that import this path.
export * from '../../../shared/motion/manoeuvres.ts'
