import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { Guidance, GuidanceWarning, Measurement } from '../../../shared/motion/Guidance.ts'

export type Instruction = Pick<
  Guidance,
  'step' | 'title' | 'detail' | 'spoken' | 'manoeuvre' | 'measurements'
>

export const WARNINGS: Record<GuidanceWarning['code'], Omit<GuidanceWarning, 'code'>> = {
  'too-fast': { text: 'Too fast. Slow down, and keep the motion smooth.', spoken: 'Slow down' },
  'too-slow': { text: 'Too slow. Make the motion bigger and brisker.', spoken: 'Bigger and faster' },
  'too-few-points': {
    text: 'The radar sees too little. Face walls, posts or parked cars a few metres away.',
    spoken: 'Face something solid',
  },
}

export const WHY_GO_ON =
  'Every axis is within tolerance. Keep going for a few seconds more, until a full check has confirmed that with some margin.'

export const STOP: Instruction = {
  step: 'stop',
  title: 'Done. You can stop',
  detail: 'Every axis is within tolerance, and the checks on the fit hold.',
  spoken: 'Done. You can stop',
  manoeuvre: null,
  measurements: [],
}

export const trouble = (findings: readonly Finding[]): Instruction => ({
  step: 'trouble',
  title: 'Stop and check the rig',
  detail:
    findings.find(({ severity }) => severity === 'error')?.message ??
    'The data do not fit a rigid mount. Check that both sensors are fixed firmly, then start again.',
  spoken: 'Something is wrong. Stop and check the rig',
  manoeuvre: null,
  measurements: [],
})

export function measure(measurements: Measurement[]): Instruction {
  const names = measurements.map(({ label }) => label.toLowerCase()).join(', ')
  return {
    step: 'measure',
    title: 'Stop and measure',
    detail: `No amount of this motion will settle everything. Measure and enter: ${names}.`,
    spoken: 'Stop. Something must be measured by hand',
    manoeuvre: null,
    measurements,
  }
}
