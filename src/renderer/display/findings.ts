import type { Finding } from '../../main/engine/Finding.ts'

/** For where a call for more motion would be beside the point: before the moving, in a replay, or once verified. */
export const apartFromMotion = (findings: readonly Finding[]): Finding[] =>
  findings.filter(({ code }) => code !== 'no-motion' && code !== 'needs-motion')
