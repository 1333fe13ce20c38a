// Only for programs that import this path.
export { chooseAmong, type Choice, type Choice as CheckedChoice } from '../choice/rivals.ts'
