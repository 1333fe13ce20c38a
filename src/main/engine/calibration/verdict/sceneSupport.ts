// Only for programs that import this path.
export * from '../choice/sceneSupport.ts'
