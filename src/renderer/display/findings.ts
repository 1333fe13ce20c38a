import type { Finding } from '../../shared/calibration/Finding.ts'

/** For where a call for more motion would be beside the point: before the moving, in a replay, or once verified. */
export const apartFromMotion = (findings: readonly Finding[]): Finding[] =>
  findings.filter(({ code }) => code !== 'no-motion' && code !== 'needs-motion')
