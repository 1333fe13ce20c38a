import type { ExportOptions, ExportSubject } from '../formats.ts'
import { commented, decimal } from '../text.ts'
import { reveFile } from './reve.ts'

export function writeEkfRioTc(subject: ExportSubject, options: ExportOptions): string {
  const { comments, body } = reveFile(
    'ekf-rio-tc',
    { lever: 'p_RinI_', rotation: 'q_RtoI_' },
    subject,
    options,
  )
  const { s, sigmaS } = subject.result.timeOffset
  return commented(
    [
      ...comments,
      'Leave invert_imu off: it changes the body frame.',
      'The last three keys replace those in the parameter file. The filter adds offset_delay to t_d, so it is 0.',
      ...(Math.abs(s) > 1
        ? ["t_d_0 is beyond the 1 s that the filter allows: shift the radar's stamps instead."]
        : []),
      ...(subject.origin.radar?.triggerTopic
        ? ["t_d_0 was measured against the trigger's stamps. With a trigger, the filter does not use it."]
        : []),
    ],
    [...body, '', `t_d_0: ${decimal(s)}`, `sigma_t_d: ${decimal(sigmaS)}`, 'offset_delay: 0.0'],
  )
}
