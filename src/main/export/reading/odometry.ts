import { mul } from '../../../shared/math/mat3.ts'
import { at } from '../../../shared/math/vec3.ts'
import { REVE_SWAP, reveTreatment, SWAP_KEY, type ReveConsumer } from '../reveAxes.ts'
import {
  found,
  optionalNumber,
  type CalibrationFile,
  type Placement,
  type ReadOptions,
  type Recogniser,
} from './Candidate.ts'
import type { Entry } from './Entry.ts'

const SWAP_UNKNOWN =
  "The file's rotation is taken as it stands. If its filter read a cloud with the fields intensity and " +
  'velocity, it turned the axes by 90° about z first, and so will this mount appear turned.'

/** The flat keys of rio, EKF-RIO-TC, aaucns_rio and ethz-asl/rio. */
export const recogniseOdometry: Recogniser = (mapping, chosen, turns) => {
  const options = { ...chosen, ...turns }
  const hasAny = (...prefixes: string[]): boolean => prefixes.some((prefix) => mapping.has(`${prefix}x`))
  const placement = (lever: string, rotation: string): Placement => ({
    rotation: mapping.quaternion(mapping.named(rotation, 'xyzw')),
    translationM: at(mapping.named(lever, 'xyz')),
  })
  const readers = [
    hasAny('l_b_r_', 'q_b_r_') && (() => throughReve('rio', placement('l_b_r_', 'q_b_r_'), mapping, options)),
    hasAny('p_RinI_', 'q_RtoI_') &&
      (() => throughReve('ekf-rio-tc', placement('p_RinI_', 'q_RtoI_'), mapping, options)),
    hasAny('p_ri', 'q_ri') && (() => found('aaucns-rio', placement('p_ri', 'q_ri'))),
    mapping.has('q_BR') &&
      (() => {
        const rotation = mapping.quaternion(mapping.get('q_BR').numbers(4))
        return found('ethz-rio', {
          // Its driver publishes TI's own axes.
          rotation: options.turnRadar ? mul(rotation, REVE_SWAP) : rotation,
          translationM: mapping.get('B_t_BR').vec3(),
        })
      }),
  ]
  return readers.filter((read) => read !== false).map((read) => ({ name: mapping.path, read }))
}

function throughReve(
  consumer: ReveConsumer,
  { rotation, translationM }: Placement,
  file: Entry,
  options: ReadOptions,
): CalibrationFile {
  if (isTrue(file.get('invert_imu'))) {
    file
      .get('invert_imu')
      .refuse("is on, so the mount is not in the IMU's own axes. Use a file made with it off")
  }
  const marker = file.get(SWAP_KEY)
  const treatment = reveTreatment(consumer, options.radarFields ?? [])
  // reve works in TI's own axes, so for data in those the rotation ends up as it stands.
  const swapped = marker.exists ? isTrue(marker) : options.turnRadar || treatment === 'swapped'
  const delayS = optionalNumber(file.get('t_d_0'))
  return found(
    consumer,
    { rotation: swapped ? mul(rotation, REVE_SWAP) : rotation, translationM },
    delayS === undefined ? undefined : delayS + (optionalNumber(file.get('offset_delay')) ?? 0),
    !marker.exists && !swapped && treatment === 'refused' ? [SWAP_UNKNOWN] : [],
  )
}

function isTrue(entry: Entry): boolean {
  if (/^(true|yes|on|1)$/i.test(entry.text)) return true
  return /^(false|no|off|0|)$/i.test(entry.text) ? false : entry.refuse('must be true or false')
}
