import { at } from '../../../shared/math/vec3.ts'
import { found, inverted, namesImu, optionalNumber, type Placement, type Recogniser } from './Candidate.ts'
import type { Entry } from './Entry.ts'

/** iKalibr's priors. Each is for a pair of topics, in either order. */
export const recognisePriors: Recogniser = (mapping, options) =>
  mapping.get('SO3_Sen1ToSen2').children.map(([, item]) => {
    const [first, second] = [item.get('key').get('first').text, item.get('key').get('second').text]
    const reversed = namesImu(first, options) && !namesImu(second, options)
    return {
      name: reversed ? second : first,
      read() {
        const valueIn = (list: string): Entry => valueFor(mapping.get(list), keyOf(item))
        const placement = placementOf(item.get('value'), valueIn('POS_Sen1InSen2'))
        const offsetS = optionalNumber(valueIn('TO_Sen1ToSen2'))
        if (reversed) return found('ikalibr', inverted(placement), offsetS && -offsetS)
        const notes = namesImu(second, options)
          ? []
          : [`${first} is taken as the radar, ${second} as the IMU.`]
        return found('ikalibr', placement, offsetS, notes)
      },
    }
  })

const RESULTS = [
  { format: 'ikalibr', rotation: 'SO3_RjToBr', lever: 'POS_RjInBr', imus: 'SO3_BiToBr', offset: null },
  {
    format: 'ris-calib',
    rotation: 'SO3_RjToBc',
    lever: 'POS_RjInBc',
    imus: 'SO3_BiToBc',
    offset: 'TIME_OFFSET_RjToBc',
  },
]

/** The results of iKalibr and RIs-Calib. */
export const recogniseResults: Recogniser = (mapping) =>
  RESULTS.flatMap(({ format, rotation, lever, imus, offset }) => {
    const extrinsics = mapping.get('EXTRI')
    return extrinsics.get(rotation).children.map(([, item]) => ({
      name: keyOf(item),
      read: () =>
        found(
          format,
          placementOf(item.get('value'), valueFor(extrinsics.get(lever), keyOf(item))),
          offset ? optionalNumber(valueFor(mapping.get('TEMPORAL').get(offset), keyOf(item))) : undefined,
          [
            ...(offset
              ? []
              : ["iKalibr times clouds by the bag's record time, so its time offset is left out."]),
            ...(extrinsics.get(imus).children.length > 1
              ? ['The file has several IMUs. This is the mount against its reference IMU.']
              : []),
          ],
        ),
    }))
  })

function keyOf(item: Entry): string {
  const key = item.get('key')
  return key.text || `${key.get('first').text} to ${key.get('second').text}`
}

/** These files write a map as a list of `key` and `value` pairs. */
const valueFor = (list: Entry, key: string): Entry =>
  list.children.find(([, item]) => keyOf(item) === key)?.[1].get('value') ?? list.get(key)

const placementOf = (rotation: Entry, lever: Entry): Placement => ({
  rotation: rotation.quaternion(
    rotation.has('value0') ? rotation.named('value', '0123') : rotation.named('q', 'xyzw'),
  ),
  translationM: at(
    lever.has('value0') ? lever.named('value', '012') : lever.named('r', ['0c0', '1c0', '2c0']),
  ),
})
