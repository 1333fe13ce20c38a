import type { Mat3 } from '../../shared/math/mat3.ts'

/** rio and EKF-RIO-TC read clouds through reve, which turns some of them: x = −y, y = x. This is that turn. */
export const REVE_SWAP: Mat3 = [0, -1, 0, 1, 0, 0, 0, 0, 1]

/** Written beside the mount, and ignored by the consumers, so that the file can be read back without the cloud. */
export const SWAP_KEY = 'boresight_axes_swapped'

/** How the keys of the mount begin. */
export const REVE_KEYS = {
  rio: { lever: 'l_b_r_', rotation: 'q_b_r_' },
  'ekf-rio-tc': { lever: 'p_RinI_', rotation: 'q_RtoI_' },
}

export type ReveConsumer = keyof typeof REVE_KEYS

/** reve goes by the names of the point fields alone. */
export function reveTreatment(
  consumer: ReveConsumer,
  fields: readonly string[],
): 'kept' | 'swapped' | 'refused' {
  const has = (...names: string[]): boolean => names.every((name) => fields.includes(name))
  if (has('snr_db', 'noise_db', 'v_doppler_mps')) return 'kept'
  if (has('intensity', 'velocity')) return 'swapped'
  return consumer === 'ekf-rio-tc' && has('intensity', 'range', 'doppler') ? 'swapped' : 'refused'
}
